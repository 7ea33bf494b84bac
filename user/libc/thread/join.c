/* Waiting for a thread to end, or declaring that nobody will. */
#include "user/libc/thread/thread.h"

/* Makes the caller the one thread that may join or detach `thread`. */
static int claim(struct thread *thread)
{
    enum thread_fate fate = thread ? load(&thread->fate) : FATE_UNUSED;
    if (fate == FATE_UNUSED)
        return ESRCH;
    if (fate == FATE_DETACHED || exchange(&thread->has_joiner, true))
        return EINVAL;
    return 0;
}

int __thread_join(struct thread *thread, void **result, struct deadline deadline)
{
    if (thread == __self)
        return -EDEADLK;
    int error = claim(thread);
    if (error)
        return -error;

    /* The kernel clears the word, since only it knows when the thread has left its stack. */
    uint32_t id;
    while ((id = load(&thread->id_word)) != 0) {
        long outcome = cancel_is_due() ? -ECANCELED
                                       : __syscall(SYS_futex_wait, (long)&thread->id_word, id,
                                                   __time_left(deadline), WAIT_THREAD);
        if (outcome == 0 || outcome == -EAGAIN || outcome == -EINTR)
            continue;
        store(&thread->has_joiner, false);
        if (outcome == -ECANCELED)
            __thread_exit(PTHREAD_CANCELED);
        return (int)outcome;
    }

    if (result)
        *result = thread->result;
    __thread_retire(thread);
    return 0;
}

static int join_until(pthread_t thread, void **result, struct deadline deadline)
{
    return (int)-__check_wait(__thread_join(thread_from(thread), result, deadline));
}

WEAK int pthread_join(pthread_t thread, void **result)
{
    return join_until(thread, result, NO_DEADLINE);
}

WEAK int pthread_tryjoin_np(pthread_t thread, void **result)
{
    if (thread && load(&thread_from(thread)->id_word) != 0)
        return EBUSY;
    return join_until(thread, result, NO_DEADLINE);
}

WEAK int pthread_timedjoin_np(pthread_t thread, void **result, const struct timespec *deadline)
{
    return join_until(thread, result, (struct deadline){CLOCK_REALTIME, deadline});
}

WEAK int pthread_clockjoin_np(pthread_t thread, void **result, clockid_t clock_id,
                              const struct timespec *deadline)
{
    return join_until(thread, result, (struct deadline){clock_id, deadline});
}

WEAK int pthread_detach(pthread_t handle)
{
    struct thread *thread = thread_from(handle);
    int error = claim(thread);
    if (error) {
        /* Programs do detach a thread that is being joined. As in glibc, the joiner wins. */
        return error == EINVAL && load(&thread->fate) != FATE_DETACHED ? 0 : error;
    }

    /* Races with __thread_exit. Whichever comes second gives the record back. */
    enum thread_fate fate = FATE_JOINABLE;
    if (!compare_and_swap(&thread->fate, &fate, FATE_DETACHED))
        __thread_retire(thread);
    return 0;
}
