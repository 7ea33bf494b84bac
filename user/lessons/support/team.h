/* Starts a lesson's threads together, and waits for them. For the main thread alone. */
#ifndef SUPPORT_TEAM_H
#define SUPPORT_TEAM_H

#define TEAM_MAX 256

/* Adds `count` threads named "ROLE 0", "ROLE 1", ..., each to run `function` with its number. */
void team_add(const char *role, int count, void (*function)(int self));

/* Lets them all begin, and returns when all have ended. The team is then empty again. */
void team_run(void);

#endif
