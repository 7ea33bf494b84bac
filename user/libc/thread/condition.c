/*
 * pthread_cond_t. A waiter notes the sequence number while it still holds the mutex, and sleeps
 * only if the number is unchanged. So a signal that comes after the unlock is never lost:
 *
 *   waiter                         signaller
 *   arrival = sequence
 *   unlock(mutex)
 *                                  sequence++, signals++
 *                                  futex_wake finds nobody
 *   futex_wait(arrival) refuses
 *   signals--
 *
 * The kernel chooses whom to wake, by priority. One signal may rouse two threads, a sleeper and one
 * on its way to sleep; `signals` lets just one of them return.
 */
#include "user/libc/thread/mutex.h"

typedef union __condition_state state;

WEAK int pthread_cond_init(pthread_cond_t *condition, const pthread_condattr_t *attr)
{
    *condition = (pthread_cond_t){.clock = attr ? attr->clock : CLOCK_REALTIME};
    return 0;
}

WEAK int pthread_cond_destroy(pthread_cond_t *condition)
{
    state now = {load(&condition->state.all)};
    if (now.waiters > now.signals)
        return EBUSY;
    __await_visitors(&condition->visitors, WAIT_CONDITION);
    return 0;
}

static int notify(pthread_cond_t *condition, bool everyone)
{
    state old = {load(&condition->state.all)};
    state next;
    do {
        if (old.signals == old.waiters)
            return 0;
        next = old;
        next.sequence++;
        next.signals = everyone ? old.waiters : old.signals + 1;
    } while (!compare_and_swap(&condition->state.all, &old.all, next.all));

    __futex_wake(&condition->state.sequence, everyone ? WAKE_ALL : 1);
    return 0;
}

WEAK int pthread_cond_signal(pthread_cond_t *condition)
{
    return notify(condition, false);
}

WEAK int pthread_cond_broadcast(pthread_cond_t *condition)
{
    return notify(condition, true);
}

/* Joins the waiters, and returns the state at that moment. */
static state arrive(pthread_cond_t *condition)
{
    const state one_waiter = {.waiters = 1};
    return (state){add_and_fetch(&condition->state.all, one_waiter.all)};
}

/* Sleeps until a signal comes or an error is due, and then leaves the waiters. */
static int await_signal(pthread_cond_t *condition, state at_arrival, struct deadline deadline)
{
    uint32_t arrival = at_arrival.sequence;
    bool woken = false;
    int error = 0;
    for (;;) {
        state old = {load(&condition->state.all)};
        uint32_t sent = old.sequence - arrival;

        /* Signals from before our arrival are not ours to take. In doubt, everyone gets one: when a
         * slow signaller woke us in place of an earlier waiter, or when nobody woke us and the
         * signal that we see may be an old one, whose owner is awake but has not yet run. */
        bool in_doubt = woken ? sent == 0 : sent > 0 && at_arrival.signals > 0;
        if (in_doubt && old.signals > 0 && old.signals < old.waiters) {
            notify(condition, true);
            continue;
        }

        /* If several were sent and all are gone, a later waiter may have taken the one for us. */
        bool signalled = sent > 1 || (sent == 1 && old.signals > 0);

        /* A signal beats a timeout and a cancellation: it may have woken nobody else. */
        if (signalled || error) {
            state next = old;
            next.waiters--;
            if (signalled && next.signals > 0)
                next.signals--;
            if (compare_and_swap(&condition->state.all, &old.all, next.all))
                return signalled ? 0 : error;
        } else if (cancel_is_due()) {
            error = ECANCELED;
        } else {
            arrival = old.sequence;
            int outcome = __futex_wait_for_wake(&condition->state.sequence, arrival, deadline,
                                                WAIT_CONDITION);
            woken = outcome == 0;
            error = outcome == EAGAIN ? 0 : outcome;
        }
    }
}

static int wait_until(pthread_cond_t *condition, pthread_mutex_t *mutex, struct deadline deadline)
{
    if (!is_valid_deadline(deadline))
        return EINVAL;
    if (mutex->special && !lock_is_mine(&mutex->word))
        return EPERM;
    cancellation_point();

    __visit_begin(&condition->visitors);
    state at_arrival = arrive(condition);
    __mutex_unlock(mutex);
    int error = await_signal(condition, at_arrival, deadline);
    __visit_end(&condition->visitors);

    /* Also when cancelled: the cleanup handlers expect to hold the mutex. */
    int lock_error = __mutex_lock(mutex);
    if (error == ECANCELED)
        __thread_exit(PTHREAD_CANCELED);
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
