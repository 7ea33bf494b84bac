/* How a thread joins a process, enters ring 3, and leaves again. */
#include "kernel/proc/user_thread.h"

#include "kernel/entry.h"
#include "kernel/proc/handle.h"
#include "kernel/proc/supervisor.h"
#include "kernel/sched/sched.h"
#include "kernel/sync/deadlock.h"
#include "kernel/sync/futex.h"
#include "kernel/sync/user_irq.h"

static void enter_user(void *unused)
{
    (void)unused;
    interrupts_off();
    user_return();
    context_enter_user(&this_thread()->context);
}

void user_return(void)
{
    /* Interrupts are off. A kill that comes after this test arrives as an interrupt in ring 3. */
    if (this_thread()->killed) {
        interrupts_on();
        user_thread_exit();
    }
}

struct thread *user_thread_create(struct process *process, const struct thread_start *start)
{
    struct thread *thread = thread_create(start->name, enter_user, NULL);
    if (thread) {
        thread->process = process;
        thread->id_word = start->id_word;
        thread->base_priority = start->priority;
        thread->policy = start->policy;
        thread->affinity = start->affinity;
        context_init_user(&thread->context, thread, start);
    }
    return thread;
}

int user_thread_start(struct thread *thread)
{
    struct process *process = thread->process;

    if (process->state != PROCESS_ALIVE)
        return -EINTR;
    if (process->thread_count == PROCESS_THREADS_MAX || process->last_thread_id == FUTEX_OWNER_MASK)
        return -EAGAIN;
    thread->id = process->last_thread_id + 1;
    if (thread->id_word && space_change_word(&process->space, thread->id_word, 0, thread->id) < 0)
        return -EFAULT;

    process->last_thread_id = thread->id;
    list_append(&process->threads, &thread->process_link);
    deadlock_count_thread(process, +1);
    thread_start(thread);
    return thread->id;
}

struct thread *user_thread_find(struct process *process, int id)
{
    list_for_each (struct thread, thread, &process->threads, process_link)
        if (thread->id == id)
            return thread;
    return NULL;
}

void user_thread_exit(void)
{
    struct thread *self = this_thread();
    struct process *process = self->process;

    while (user_irq_is_disabled())
        user_irq_enable();
    if (self->objects_held > 0)
        handle_abandon_all();

    sched_lock();
    futex_abandon_all();
    if (self->id_word && space_change_word(&process->space, self->id_word, 0, 0) >= 0)
        futex_wake(self->id_word, INT32_MAX);

    process->exited_cpu_time += sched_cpu_time(self);
    list_remove(&self->process_link);
    deadlock_count_thread(process, -1);
    if (process->thread_count == 0) {
        process_kill(process, 0);
        supervisor_wake();
    }
    thread_exit_locked();
}
