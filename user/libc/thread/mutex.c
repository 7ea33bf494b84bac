/*
 * pthread_mutex_t. The usual mutex is the lock of lock.h and nothing more. The other kinds add
 * bookkeeping around it, and are in special_mutex.c.
 */
#include "user/libc/thread/mutex.h"

WEAK int pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attr)
{
    *mutex = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    if (attr) {
        mutex->type = attr->type;
        mutex->protocol = attr->protocol;
        mutex->robust = attr->robust;
        if (attr->type || attr->robust || attr->protocol == PTHREAD_PRIO_PROTECT)
            mutex->special = __MUTEX_KEEPS_BOOKS;
        else if (attr->protocol == PTHREAD_PRIO_INHERIT)
            mutex->special = __MUTEX_ONLY_INHERITS;
        mutex->ceiling = attr->ceiling;
    }
    return 0;
}

WEAK int pthread_mutex_destroy(pthread_mutex_t *mutex)
{
    return load(&mutex->word) ? EBUSY : 0;
}

static int lock_until(pthread_mutex_t *mutex, struct deadline deadline)
{
    if (mutex->special)
        return __exit_if_cancelled(__special_mutex_lock(mutex, &deadline));
    int error = 0;
    if (!lock_try(&mutex->word)) {
        trace(TRACE_CONTEND, WAIT_MUTEX, mutex);
        error = cancellable(__lock_wait(&mutex->word, deadline));
    }
    return __exit_if_cancelled(trace_outcome(error, WAIT_MUTEX, mutex));
}

_Static_assert(__MUTEX_KEEPS_BOOKS == true, "so that one test covers both reasons below");

static bool has_fast_path(const pthread_mutex_t *mutex)
{
    return !((mutex->special | __tracing) & __MUTEX_KEEPS_BOOKS);
}

/* Apart, so that __mutex_lock needs no stack frame when the mutex is free. */
__attribute__((noinline)) static int lock_slowly(pthread_mutex_t *mutex)
{
    return lock_until(mutex, NO_DEADLINE);
}

int __mutex_lock(pthread_mutex_t *mutex)
{
    if (has_fast_path(mutex) && lock_try(&mutex->word))
        return 0;
    return lock_slowly(mutex);
}

/* Like glibc's, a normal mutex lets any thread unlock it. Course programs rely on that. */
__attribute__((noinline)) static int unlock_slowly(pthread_mutex_t *mutex)
{
    if (mutex->special)
        return __special_mutex_unlock(mutex);
    trace(TRACE_RELEASE, WAIT_MUTEX, mutex);
    lock_release(&mutex->word);
    return 0;
}

int __mutex_unlock(pthread_mutex_t *mutex)
{
    uint32_t no_waiters = __own_id;
    if (has_fast_path(mutex) && compare_and_swap(&mutex->word, &no_waiters, 0))
        return 0;
    return unlock_slowly(mutex);
}

WEAK int pthread_mutex_lock(pthread_mutex_t *mutex) __attribute__((alias("__mutex_lock")));
WEAK int pthread_mutex_unlock(pthread_mutex_t *mutex) __attribute__((alias("__mutex_unlock")));

WEAK int pthread_mutex_trylock(pthread_mutex_t *mutex)
{
    if (mutex->special)
        return __special_mutex_lock(mutex, NULL);
    return lock_try(&mutex->word) ? trace_outcome(0, WAIT_MUTEX, mutex) : EBUSY;
}

WEAK int pthread_mutex_timedlock(pthread_mutex_t *mutex, const struct timespec *deadline)
{
    return lock_until(mutex, (struct deadline){CLOCK_REALTIME, deadline});
}

WEAK int pthread_mutex_clocklock(pthread_mutex_t *mutex, clockid_t clock_id,
                                 const struct timespec *deadline)
{
    if (!is_deadline_clock(clock_id))
        return EINVAL;
    return lock_until(mutex, (struct deadline){clock_id, deadline});
}
