/*
 * Policies and priorities. The kernel knows a thread's priority, and whether it takes turns with
 * its equals; SCHED_OTHER is priority 0 with turns. Ceilings are the library's: while a thread has
 * one, the kernel is told the higher of the ceiling and the thread's own priority.
 */
#include "user/libc/thread/lock.h"
#include "user/libc/thread/thread.h"

static int concurrency;

/* One lock for each thread: to wait for a shared one would cost a caller its place in the queue. */
static void lock_priority(struct thread *thread)
{
    if (!lock_try(&thread->priority_lock))
        __inheriting_lock_wait(&thread->priority_lock, NO_DEADLINE, 0);
}

static void unlock_priority(struct thread *thread)
{
    __inheriting_lock_release(&thread->priority_lock);
}

static int read_locked(struct thread *thread, int *policy, int *priority)
{
    struct thread_info info;
    int error = call_on_thread(SYS_thread_get_info, thread, (long)&info);
    if (error)
        return error;
    *priority = thread->ceiling ? thread->own_priority : info.base_priority;
    if (*priority == 0)
        *policy = SCHED_OTHER;
    else
        *policy = info.policy == POLICY_FIFO ? SCHED_FIFO : SCHED_RR;
    return 0;
}

static int write_locked(struct thread *thread, int priority)
{
    thread->own_priority = priority;
    return call_on_thread(SYS_thread_set_priority, thread,
                          priority > thread->ceiling ? priority : thread->ceiling);
}

bool __is_valid_priority(int policy, int priority)
{
    if (policy == SCHED_OTHER)
        return priority == 0;
    return (policy == SCHED_FIFO || policy == SCHED_RR) && priority > 0 && priority <= PRIORITY_MAX;
}

int __get_scheduling(struct thread *thread, int *policy, int *priority)
{
    if (!thread)
        return ESRCH;
    lock_priority(thread);
    int error = read_locked(thread, policy, priority);
    unlock_priority(thread);
    return error;
}

int __set_scheduling(struct thread *thread, int policy, int priority)
{
    if (!thread)
        return ESRCH;
    lock_priority(thread);
    int old_priority;
    int error = policy == KEEP_POLICY ? read_locked(thread, &policy, &old_priority) : 0;
    if (!error && !__is_valid_priority(policy, priority))
        error = EINVAL;
    /* The priority comes last, as it may cost the caller its CPU. */
    if (!error)
        error = call_on_thread(SYS_thread_set_policy, thread, kernel_policy(policy));
    if (!error)
        error = write_locked(thread, priority);
    unlock_priority(thread);
    return error;
}

void __set_ceiling(int ceiling)
{
    if (ceiling == __self->ceiling)
        return;
    lock_priority(__self);
    int policy;
    int priority;
    if (read_locked(__self, &policy, &priority) == 0) {
        __self->ceiling = ceiling;
        write_locked(__self, priority);
    }
    unlock_priority(__self);
}

WEAK int pthread_setschedparam(pthread_t thread, int policy, const struct sched_param *param)
{
    if (policy == KEEP_POLICY)
        return EINVAL;
    return __set_scheduling(thread_from(thread), policy, param->sched_priority);
}

WEAK int pthread_getschedparam(pthread_t thread, int *policy, struct sched_param *param)
{
    return __get_scheduling(thread_from(thread), policy, &param->sched_priority);
}

WEAK int pthread_setschedprio(pthread_t thread, int priority)
{
    return __set_scheduling(thread_from(thread), KEEP_POLICY, priority);
}

/* Where the kernel schedules every thread, POSIX asks only that this hint be remembered. */
WEAK int pthread_setconcurrency(int level)
{
    if (level < 0)
        return EINVAL;
    store(&concurrency, level);
    return 0;
}

WEAK int pthread_getconcurrency(void)
{
    return load(&concurrency);
}
