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
    void (*enter)(int self); /* Aborts unless `self` is below max_threads and lock_threads. */
    void (*leave)(int self);
    int max_threads;
    const volatile unsigned long *tickets; /* A bakery's: each thread's number, or 0. */
};

/* From loads and stores alone. Dekker's and Peterson's are for two threads. */
extern const struct lock_algorithm dekker_lock;
extern const struct lock_algorithm peterson_lock;
extern const struct lock_algorithm bakery_lock;

/* From atomic instructions. The first three can starve a thread. */
extern const struct lock_algorithm tas_lock;
extern const struct lock_algorithm ttas_lock;
extern const struct lock_algorithm cas_lock;
extern const struct lock_algorithm bounded_tas_lock;
extern const struct lock_algorithm bounded_cas_lock;
extern const struct lock_algorithm ticket_lock;
extern const struct lock_algorithm mcs_lock;

/* Broken on purpose: the five failed attempts, for two threads. */
extern const struct lock_algorithm lock_variable_lock;
extern const struct lock_algorithm alternation_lock;
extern const struct lock_algorithm check_then_lock_lock;
extern const struct lock_algorithm lock_then_check_lock;
extern const struct lock_algorithm deferral_lock;

/* Broken on purpose: correct locks with a part left out. */
extern const struct lock_algorithm dekker_unfenced_lock;
extern const struct lock_algorithm peterson_unfenced_lock;
extern const struct lock_algorithm bakery_unfenced_lock;
extern const struct lock_algorithm bakery_no_choosing_lock;

/* How a thread can watch itself inside the library's locks. Either function may be NULL. */
struct lock_watch {
    void (*on_step)(const char *what); /* Called at each mark_step in an algorithm. */
    void (*on_spin)(void);             /* Called at each spin_wait. */
    long atomic_operations;
};

extern _Thread_local struct lock_watch lock_watch;

/* Aborts with a message unless `lock` serves a thread of that number. `enter` calls it. */
void lock_check_thread(const struct lock_algorithm *lock, int self);

/* The body of a spin loop. It makes the loop kind to other threads and is no part of any
 * algorithm: it touches no shared variable, and a lock is as correct without it. */
void spin_wait(void);

#endif
