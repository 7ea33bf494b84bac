/* System calls for threads and their scheduling. */
#include "kernel/proc/user_thread.h"
#include "kernel/sched/sched.h"
#include "kernel/sync/irq.h"
#include "kernel/syscall/syscall.h"
#include "kernel/trace.h"
#include "lib/string.h"

static bool is_priority(int priority)
{
    return priority >= PRIORITY_MIN && priority <= PRIORITY_MAX;
}

static bool is_policy(int policy)
{
    return policy == POLICY_ROUND_ROBIN || policy == POLICY_FIFO;
}

long sys_thread_start(user_address request)
{
    const struct thread *self = this_thread();
    struct thread_start start;

    if (space_read(this_space(), &start, request, sizeof start) < 0)
        return -EFAULT;
    syscall_clean_name(start.name);
    if (start.priority == -1)
        start.priority = MIN(self->base_priority, PRIORITY_MAX);
    if (start.policy == -1)
        start.policy = self->policy;
    if (start.affinity == 0)
        start.affinity = self->affinity;
    /* The CPU would fault in the kernel on a non-canonical rip or fs. */
    if (start.entry >= USER_END || start.stack > USER_END || start.tls >= USER_END)
        return -EFAULT;
    if (!is_priority(start.priority) || !is_policy(start.policy) ||
        !(start.affinity & cpus_present()) || !is_user_word(start.id_word))
        return -EINVAL;

    struct thread *thread = user_thread_create(self->process, &start);
    if (!thread)
        return -EAGAIN;
    sched_lock();
    int result = user_thread_start(thread);
    if (result < 0)
        thread_discard(thread);
    sched_unlock();
    return result;
}

long sys_thread_exit(void)
{
    user_thread_exit();
}

long sys_thread_self(void)
{
    return this_thread()->id;
}

long sys_thread_yield(void)
{
    return sched_yield() ? 0 : -EPERM;
}

long sys_thread_sleep(int64_t duration)
{
    return duration < 0 ? -EINVAL : thread_sleep(duration);
}

/* Takes the scheduler lock, and finds the thread. One that has been killed counts as gone. */
static struct thread *begin_change(int id)
{
    sched_lock();
    struct thread *thread = syscall_find_thread(id);
    return thread && !thread->killed ? thread : NULL;
}

static long end_change(const struct thread *thread)
{
    sched_unlock();
    return thread ? 0 : -ESRCH;
}

long sys_thread_set_priority(int id, int priority)
{
    if (!is_priority(priority))
        return -EINVAL;
    struct thread *thread = begin_change(id);
    if (thread)
        inherit_set_base_priority(thread, priority);
    return end_change(thread);
}

long sys_thread_set_policy(int id, int policy)
{
    if (!is_policy(policy))
        return -EINVAL;
    struct thread *thread = begin_change(id);
    if (thread)
        thread->policy = policy;
    return end_change(thread);
}

long sys_thread_set_affinity(int id, uint32_t mask)
{
    if (!(mask & cpus_present()))
        return -EINVAL;
    struct thread *thread = begin_change(id);
    if (thread)
        sched_set_affinity(thread, mask);
    return end_change(thread);
}

long sys_thread_set_name(int id, user_address user_name)
{
    char name[NAME_SIZE];
    if (syscall_read_name(name, user_name) < 0)
        return -EFAULT;
    struct thread *thread = begin_change(id);
    if (thread) {
        string_copy(thread->name, name, sizeof thread->name);
        trace_thread(TRACE_NAME, thread);
    }
    return end_change(thread);
}

long sys_thread_interrupt(int id)
{
    struct thread *thread = begin_change(id);
    if (thread)
        wait_queue_interrupt(thread);
    return end_change(thread);
}

long sys_thread_set_tls(user_address tls, user_address id_word)
{
    struct thread *self = this_thread();

    if (!is_user_word(id_word))
        return -EINVAL;
    if (tls >= USER_END || (id_word && space_change_word(this_space(), id_word, 0, self->id) < 0))
        return -EFAULT;
    self->id_word = id_word;
    irq_disable();
    context_set_tls(&self->context, tls);
    irq_enable();
    return 0;
}
