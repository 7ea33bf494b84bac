/*
 * Ways to pass time, so that threads meet in ever new orders. Their randomness depends only on the
 * thread's id.
 */
#ifndef SUPPORT_DELAY_H
#define SUPPORT_DELAY_H

/* From 0 to limit - 1. */
int random_below(int limit);

/* Keeps the CPU busy for `steps` of a few instructions each. It makes no system call and has no
 * fence, so it leaves the store buffer alone. */
void busy_work(int steps);

/* A little work, and sometimes a nap. Between two steps of an algorithm it widens the window for a
 * race, on one CPU as well as on many. */
void dawdle(void);

#endif
