/*
 * Threads that do what the main thread tells them, one step at a time, to locks of every kind that
 * inherits. After each step it waits until all of them are blocked, so a case reads as a story and
 * goes the same way on any number of CPUs.
 */
#pragma once

#include "cases.h"
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <time.h>

enum {
    LOCKS_MAX = 32,
    PUPPETS_MAX = 34,
    SNAPSHOT_MAX = 64
};

enum lock_kind {
    KERNEL_MUTEX,
    INHERITING_SEMAPHORE,
    POSIX_MUTEX,
    LOCK_KINDS
};

static struct lock {
    enum lock_kind kind;
    int handle;
    pthread_mutex_t mutex;
} locks[LOCKS_MAX];

/* A puppet's orders are functions of one number. */
typedef int action(int);

static struct puppet {
    int id;
    _Atomic int orders_given, orders_done;
    action *_Atomic order; /* NULL: let go of everything, and end. */
    int argument, result;
    int finished_as; /* Its last order was the nth that any puppet finished. */
} puppets[PUPPETS_MAX];

static int puppet_count;
static _Atomic int finish_count;
static _Thread_local int held[LOCKS_MAX];
static int64_t patience; /* Of take_in_time. */

static inline int note_taken(int lock, int result)
{
    held[lock] += result == 0 || result == -EOWNERDEAD;
    return result;
}

static inline int take(int lock)
{
    struct lock *it = &locks[lock];
    return note_taken(lock, it->kind == KERNEL_MUTEX  ? mutex_lock(it->handle)
                            : it->kind == POSIX_MUTEX ? -pthread_mutex_lock(&it->mutex)
                                                      : semaphore_wait(it->handle));
}

static inline int try_take(int lock)
{
    struct lock *it = &locks[lock];
    return note_taken(lock, it->kind == KERNEL_MUTEX  ? mutex_try_lock(it->handle)
                            : it->kind == POSIX_MUTEX ? -pthread_mutex_trylock(&it->mutex)
                                                      : semaphore_try_wait(it->handle));
}

static inline int take_in_time(int lock)
{
    struct lock *it = &locks[lock];
    int64_t end = clock_now() + patience;
    struct timespec deadline = {end / SECONDS(1), end % SECONDS(1)};

    if (it->kind == POSIX_MUTEX)
        return note_taken(lock, -pthread_mutex_clocklock(&it->mutex, CLOCK_MONOTONIC, &deadline));
    return note_taken(lock, it->kind == KERNEL_MUTEX ? mutex_timed_lock(it->handle, patience)
                                                     : semaphore_timed_wait(it->handle, patience));
}

static inline int give(int lock)
{
    struct lock *it = &locks[lock];
    int result = it->kind == KERNEL_MUTEX  ? mutex_unlock(it->handle)
                 : it->kind == POSIX_MUTEX ? -pthread_mutex_unlock(&it->mutex)
                                           : semaphore_signal(it->handle);
    held[lock] -= result == 0;
    return result;
}

static inline void obey(void *argument)
{
    struct puppet *self = argument;
    for (;;) {
        while (self->orders_given == self->orders_done)
            futex_wait(&self->orders_given, self->orders_done);
        action *order = self->order;
        if (!order)
            break;
        self->result = order(self->argument);
        self->finished_as = ++finish_count;
        self->orders_done++;
    }
    for (int lock = 0; lock < LOCKS_MAX; lock++)
        while (held[lock] > 0)
            OK(give(lock));
}

/* Every thread, at one instant. */
static struct thread_info snapshot[SNAPSHOT_MAX];
static int snapshot_count;

static inline void take_snapshot(void)
{
    snapshot_count = thread_list(snapshot, SNAPSHOT_MAX);
    EXPECT(snapshot_count > 0 && snapshot_count <= SNAPSHOT_MAX);
}

static inline struct thread_info seen_in(int process, int thread)
{
    for (int i = 0; i < snapshot_count; i++)
        if (snapshot[i].process == process && snapshot[i].id == thread)
            return snapshot[i];
    return (struct thread_info){.state = THREAD_EXITED};
}

static inline struct thread_info seen(const struct puppet *puppet)
{
    static int process;
    if (!process)
        process = process_self();
    return seen_in(process, puppet->id);
}

static inline bool all_are_still(void)
{
    take_snapshot();
    for (int i = 0; i < puppet_count; i++)
        if (seen(&puppets[i]).state == THREAD_RUNNING || seen(&puppets[i]).state == THREAD_READY)
            return false;
    return true;
}

static inline void settle(void)
{
    while (!all_are_still())
        thread_sleep(MICROSECONDS(50));
}

static inline struct puppet *hire(int priority)
{
    struct puppet *puppet = &puppets[puppet_count++];
    memset(puppet, 0, sizeof *puppet);
    puppet->id = start_at(obey, (long)puppet, priority, CPUS_ALL);
    return puppet;
}

static inline bool is_done(const struct puppet *puppet)
{
    return puppet->orders_done == puppet->orders_given;
}

static inline void send(struct puppet *puppet, action *order, int argument)
{
    puppet->order = order;
    puppet->argument = argument;
    puppet->orders_given++;
    futex_wake(&puppet->orders_given, 1);
}

#define STILL_WAITING 1

static inline int outcome(const struct puppet *puppet)
{
    settle();
    return is_done(puppet) ? puppet->result : STILL_WAITING;
}

static inline int tell(struct puppet *puppet, action *order, int argument)
{
    send(puppet, order, argument);
    return outcome(puppet);
}

#define DOES(puppet, order, argument)  EXPECT_EQUAL(tell(puppet, order, argument), 0)
#define WAITS(puppet, order, argument) EXPECT_EQUAL(tell(puppet, order, argument), STILL_WAITING)

/* The effective priorities of the puppets, in the order in which they were hired. */
#define PRIORITIES(...)                                                                            \
    do {                                                                                           \
        const int expected[] = {__VA_ARGS__};                                                      \
        settle();                                                                                  \
        for (size_t n = 0; n < sizeof expected / sizeof *expected; n++)                            \
            EXPECT_EQUAL(seen(&puppets[n]).priority, expected[n]);                                 \
    } while (0)

static inline void make_inheriting(pthread_mutex_t *mutex)
{
    pthread_mutexattr_t attr;
    OK(pthread_mutexattr_init(&attr));
    OK(pthread_mutexattr_setprotocol(&attr, PTHREAD_PRIO_INHERIT));
    OK(pthread_mutex_init(mutex, &attr));
}

static inline void make_lock(int lock, enum lock_kind kind, int units)
{
    locks[lock].kind = kind;
    if (kind == POSIX_MUTEX)
        return make_inheriting(&locks[lock].mutex);
    locks[lock].handle = kind == KERNEL_MUTEX ? mutex_create(NULL, 0)
                                              : semaphore_create(NULL, units, SEMAPHORE_INHERIT);
    EXPECT(locks[lock].handle >= 0);
}

/* Fails unless the lock is free and has no waiters. */
static inline void destroy_lock(int lock)
{
    struct lock *it = &locks[lock];
    OK(it->kind == KERNEL_MUTEX  ? mutex_destroy(it->handle)
       : it->kind == POSIX_MUTEX ? pthread_mutex_destroy(&it->mutex)
                                 : semaphore_destroy(it->handle));
}

/* Mixes 0 to 2 have one kind of lock each. In mixes 3 to 5 the kinds take turns. */
static inline bool begin_mix(int mix, int lock_count)
{
    if (mix == (lock_count > 1 ? 2 : 1) * LOCK_KINDS)
        return false;
    for (int lock = 0; lock < lock_count; lock++)
        make_lock(lock, (mix < LOCK_KINDS ? mix : mix + lock) % LOCK_KINDS, 1);
    return true;
}

static inline void dismiss_all(int lock_count)
{
    for (int i = 0; i < puppet_count; i++)
        send(&puppets[i], NULL, 0);
    while (puppet_count > 0)
        OK(thread_join(puppets[--puppet_count].id));
    for (int lock = 0; lock < lock_count; lock++)
        destroy_lock(lock);
}

/* Runs the statement that follows once for each mix, with new locks and no puppets. */
#define WITH_LOCKS(count) for (int mix = 0; begin_mix(mix, count); dismiss_all(count), mix++)
