/*
 * The textbook's lock algorithms, for a program that wants to use them. Each is one lock, for
 * threads that number themselves from 0:
 *
 *     bakery_lock.enter(self);
 *     ...
 *     bakery_lock.leave(self);
 *
 * algorithm.h says how to write another.
 */
#ifndef LOCKS_LOCKS_H
#define LOCKS_LOCKS_H

#define LOCK_THREADS_MAX 64

/* How many threads the locks serve, LOCK_THREADS_MAX at first. Lower it before any thread enters,
 * and an algorithm that looks at every thread has less to look at. */
extern int lock_threads;

struct lock_algorithm {
    const char *name;
    void (*enter)(int self);
    void (*leave)(int self);
    int max_threads;
    const volatile unsigned long *tickets; /* A bakery's: each thread's number, or 0. */
};

extern const struct lock_algorithm bakery_lock;
extern const struct lock_algorithm bakery_unfenced_lock;
extern const struct lock_algorithm bakery_no_choosing_lock;

/* The body of a spin loop. It makes the loop kind to other threads and is no part of any
 * algorithm: it touches no shared variable, and a lock is as correct without it. */
void spin_wait(void);

#endif
