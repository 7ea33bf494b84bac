/*
 * pthread_cond_t. All that is hard about a condition lies in the gap between releasing the mutex
 * and falling asleep, so the kernel does both in one step. It also keeps `has_waiters`, which lets
 * a signal that nobody waits for do without a system call. A woken thread never looks at the
 * condition again.
 *
 * A special mutex has bookkeeping that only the library can do. Its waiter covers the gap with a
 * second lock, the gate, and has the kernel release that one:
 *
 *   waiter                          signaller
 *   lock(gate)
 *   unlock(mutex)                   lock(mutex)
 *                                   finds the gate closed, and waits for it
 *   unlock(gate) and sleep          futex_signal
 */
#include "user/libc/thread/mutex.h"

WEAK int pthread_cond_init(pthread_cond_t *condition, const pthread_condattr_t *attr)
{
    *condition = (pthread_cond_t){.clock = attr ? attr->clock : CLOCK_REALTIME};
    return 0;
}

/* It inherits, so that a low waiter cannot hold up a high signaller. Nor can a killed one. */
static void close_gate(pthread_cond_t *condition)
{
    if (!lock_try(&condition->gate))
        __inheriting_lock_wait(&condition->gate, NO_DEADLINE, FUTEX_ROBUST);
}

/* Wakes up to `count` waiters, the highest first. Returns whether any are left. */
static inline bool notify(pthread_cond_t *condition, int count)
{
    if (load(&condition->gate)) {
        close_gate(condition);
        __inheriting_lock_release(&condition->gate);
    }
    return load(&condition->has_waiters) &&
           __syscall(SYS_futex_signal, (long)&condition->has_waiters, count, 0, 0) > 0;
}

WEAK int pthread_cond_destroy(pthread_cond_t *condition)
{
    return notify(condition, 0) ? EBUSY : 0;
}

WEAK int pthread_cond_signal(pthread_cond_t *condition)
{
    notify(condition, 1);
    return 0;
}

WEAK int pthread_cond_broadcast(pthread_cond_t *condition)
{
    notify(condition, WAKE_ALL);
    return 0;
}

static int wait_until(pthread_cond_t *condition, pthread_mutex_t *mutex, struct deadline deadline)
{
    if (!is_valid_deadline(deadline))
        return EINVAL;
    if (mutex->special && !lock_is_mine(&mutex->word))
        return EPERM;

    uint32_t *lock = &mutex->word;
    long flags = 0;
    if (mutex->special) {
        close_gate(condition);
        __mutex_unlock(mutex);
        lock = &condition->gate;
        flags = FUTEX_INHERITING;
    } else {
        trace(TRACE_RELEASE, WAIT_MUTEX, mutex);
    }
    long result = __syscall(SYS_futex_unlock_and_wait, (long)&condition->has_waiters, (long)lock,
                            cancel_is_due() ? 0 : __time_left(deadline), flags);
    /* -EINTR is a request to cancel. If that has been disabled since, it is a spurious wake-up. */
    int error = __wait_error(result);

    /* Also when cancelled: the cleanup handlers expect to hold the mutex. A thread that a signal
     * chose is not cancelled here, as that signal would be lost with it. */
    bool was_asynchronous = __set_asynchronous(false);
    int lock_error = __mutex_lock(mutex);
    __set_asynchronous(was_asynchronous);
    if (result != 0)
        cancellation_point();
    return lock_error ? lock_error : error;
}

WEAK int pthread_cond_wait(pthread_cond_t *condition, pthread_mutex_t *mutex)
{
    return wait_until(condition, mutex, NO_DEADLINE);
}

WEAK int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                                const struct timespec *deadline)
{
    return wait_until(condition, mutex, (struct deadline){condition->clock, deadline});
}

WEAK int pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                                clockid_t clock_id, const struct timespec *deadline)
{
    return wait_until(condition, mutex, (struct deadline){clock_id, deadline});
}
