/*
 * sem_t. The value is the futex: a thread sleeps only while it is 0. Beside it is a count of the
 * waiters, so that a post makes a system call only when it has to. A named semaphore lives in the
 * kernel instead, where other processes can reach it (named_semaphore.c).
 */
#include "user/libc/thread/posix_error.h"
#include "user/libc/thread/thread.h"
#include "user/libc/thread/trace.h"
#include <semaphore.h>

typedef union __semaphore_state state;

_Static_assert(offsetof(sem_t, holders) == offsetof(struct futex_notes, holders), "");

/* A semaphore notes its holder for as long as it looks like a lock: it began at 1, and only its
 * takers have posted it. This is the bit of id 0, which no thread has. */
#define LOOKS_LIKE_A_LOCK UINT64_C(1)

WEAK int sem_init(sem_t *semaphore, int shared, unsigned value)
{
    (void)shared; /* Any semaphore in shared memory works between processes. */
    if (value > SEM_VALUE_MAX)
        return fail_with(EINVAL);
    *semaphore = (sem_t){.state.value = value, .holders = value == 1 ? LOOKS_LIKE_A_LOCK : 0};
    return 0;
}

WEAK int sem_destroy(sem_t *semaphore)
{
    (void)semaphore; /* Linux also accepts a named one, and programs rely on that. */
    return 0;
}

/* Gives the bit if it is new. A thread that then gets no unit takes it out again before it sleeps,
 * and the kernel looks only at holders that sleep. */
static uint64_t note_holder(sem_t *semaphore)
{
    uint64_t old = load(&semaphore->holders);
    while (old && !compare_and_swap(&semaphore->holders, &old, old | holder_bit()))
        continue;
    return old ? holder_bit() & ~old : 0;
}

/* A waiter leaves the count in the same step: with its unit gone, the semaphore may be freed. */
static inline bool take_unit(sem_t *semaphore, bool is_waiter)
{
    state old = {load(&semaphore->state.all)};
    uint64_t noted = old.value > 0 ? note_holder(semaphore) : 0;
    state next;
    do {
        if (old.value == 0) {
            if (noted)
                __atomic_fetch_and(&semaphore->holders, ~noted, __ATOMIC_RELAXED);
            return false;
        }
        next = old;
        next.value--;
        next.waiters -= is_waiter;
    } while (!compare_and_swap(&semaphore->state.all, &old.all, next.all));
    trace(TRACE_ACQUIRE, WAIT_SEMAPHORE, semaphore);
    return true;
}

static int wait_in_kernel(sem_t *semaphore, struct deadline deadline)
{
    long result =
        __syscall_cancellable(SYS_semaphore_wait, semaphore->handle, __time_left(deadline), 0, 0);
    return result == -EBUSY ? ETIMEDOUT : error_of(result);
}

static int wait_until(sem_t *semaphore, struct deadline deadline)
{
    if (!is_valid_deadline(deadline))
        return EINVAL;
    if (semaphore->named)
        return wait_in_kernel(semaphore, deadline);
    cancellation_point();
    if (take_unit(semaphore, false))
        return 0;

    trace(TRACE_CONTEND, WAIT_SEMAPHORE, semaphore);
    /* Count first, then look again: a post either sees the count, or has left its unit for us. */
    const state one_waiter = {.waiters = 1};
    add_and_fetch(&semaphore->state.all, one_waiter.all);
    int error = 0;
    while (!error && !take_unit(semaphore, true))
        error = cancel_is_due()
                    ? ECANCELED
                    : __futex_wait(&semaphore->state.value, 0, deadline, WAIT_SEMAPHORE);
    if (error) {
        trace(TRACE_GIVE_UP, WAIT_SEMAPHORE, semaphore);
        add_and_fetch(&semaphore->state.all, -one_waiter.all);
    }

    if (error == ECANCELED)
        __thread_exit(PTHREAD_CANCELED);
    return error;
}

WEAK int sem_wait(sem_t *semaphore)
{
    return fail_with(wait_until(semaphore, NO_DEADLINE));
}

WEAK int sem_timedwait(sem_t *semaphore, const struct timespec *deadline)
{
    return fail_with(wait_until(semaphore, (struct deadline){CLOCK_REALTIME, deadline}));
}

WEAK int sem_clockwait(sem_t *semaphore, clockid_t clock_id, const struct timespec *deadline)
{
    return fail_with(wait_until(semaphore, (struct deadline){clock_id, deadline}));
}

WEAK int sem_trywait(sem_t *semaphore)
{
    if (!semaphore->named)
        return fail_with(take_unit(semaphore, false) ? 0 : EAGAIN);

    long result;
    do
        result = __syscall(SYS_semaphore_wait, semaphore->handle, 0, 0, 0);
    while (result == -EINTR);
    return fail_with(result == -EBUSY ? EAGAIN : error_of(result));
}

WEAK int sem_post(sem_t *semaphore)
{
    if (semaphore->named)
        return fail_with(error_of(__syscall(SYS_semaphore_signal, semaphore->handle, 0, 0, 0)));

    trace(TRACE_RELEASE, WAIT_SEMAPHORE, semaphore);
    uint64_t holders = load(&semaphore->holders);
    if (holders)
        __atomic_fetch_and(&semaphore->holders, holders & holder_bit() ? ~holder_bit() : 0,
                           __ATOMIC_RELAXED);
    state old = {load(&semaphore->state.all)};
    state next;
    do {
        if (old.value == SEM_VALUE_MAX)
            return fail_with(EOVERFLOW);
        next = old;
        next.value++;
    } while (!compare_and_swap(&semaphore->state.all, &old.all, next.all));

    /* From our copy: a waiter may already have taken the unit and freed the semaphore. */
    if (old.waiters > 0)
        __futex_wake(&semaphore->state.value, 1);
    return 0;
}

WEAK int sem_getvalue(sem_t *semaphore, int *value)
{
    long result = semaphore->named ? __syscall(SYS_semaphore_value, semaphore->handle, 0, 0, 0)
                                   : (long)load(&semaphore->state.value);
    if (result >= 0)
        *value = (int)result;
    return fail_with(error_of(result));
}
