/*
 * Runs two real threads in a fixed schedule: one step of thread 0, one of thread 1, and so on. A
 * scheduler is free to choose that order, so whatever goes wrong in it can go wrong by chance.
 */
#ifndef SUPPORT_LOCKSTEP_H
#define SUPPORT_LOCKSTEP_H

/* Runs `function` in 1 or 2 threads, and returns when all have ended. Their first `steps_shown`
 * steps are printed, in a column for each. For the main thread alone. */
void lockstep_run(int threads, void (*function)(int self), int steps_shown);

/* Ends the caller's step, in which it did `what`, and returns after the other thread's next. */
void lockstep_switch(const char *what);

#endif
