/* A thread's life: how it begins, sleeps, is killed and ends. */
#include "kernel/sched/thread.h"

#include "kernel/entry.h"
#include "kernel/mm/stack.h"
#include "kernel/proc/process.h"
#include "kernel/sched/sched.h"
#include "kernel/sched/seed.h"
#include "kernel/sync/inherit.h"
#include "kernel/trace.h"
#include "lib/string.h"

struct list all_threads = LIST_INIT(all_threads);

/* A thread is born in the middle of sched_switch, so it holds the scheduler lock. */
static void thread_begin(void)
{
    struct thread *self = this_thread();

    this_cpu()->interrupts_were_on = true;
    sched_unlock();
    self->function(self->argument);
    sched_lock();
    thread_exit_locked();
}

struct thread *thread_create(const char *name, void (*function)(void *), void *argument)
{
    void *stack_top = stack_allocate();
    if (!stack_top)
        return NULL;

    struct thread *thread = (struct thread *)stack_top - 1;
    memset(thread, 0, sizeof *thread);
    string_copy(thread->name, name, sizeof thread->name);
    thread->function = function;
    thread->argument = argument;
    thread->affinity = CPUS_ALL;
    thread->cpu = this_cpu();
    list_init(&thread->holds);
    list_init(&thread->wait.timeout_link);
    list_init(&thread->affected_link);
    context_init(&thread->context, thread, thread_begin);
    return thread;
}

void thread_start(struct thread *thread)
{
    thread->priority = thread->base_priority;
    trace(TRACE_START, thread, WAIT_NOTHING, 0, thread->process ? thread->process->name : "kernel");
    trace_thread(TRACE_NAME, thread);
    list_append(&all_threads, &thread->all_link);
    sched_make_ready(thread);
    if (seeded)
        seed_favour_creator();
}

void thread_discard(struct thread *thread)
{
    stack_release(thread + 1);
}

void thread_exit_locked(void)
{
    struct thread *self = this_thread();

    lockorder_thread_exits();
    trace_thread(TRACE_EXIT, self);
    self->state = THREAD_EXITED;
    list_remove(&self->all_link);
    /* We still run on this stack. Nobody can take it until the next thread unlocks. */
    thread_discard(self);
    sched_switch();
    panic("thread \"%s\" ran after its exit", self->name);
}

void thread_kill(struct thread *thread)
{
    trace_thread(TRACE_EXIT, thread);
    thread->killed = true;
    if (thread->state == THREAD_BLOCKED)
        wait_queue_wake(thread, -EINTR);
    else if (thread->state == THREAD_RUNNING)
        sched_interrupt_cpu(thread->cpu);
    /* It needs a CPU to die on, whatever else runs. After the wake, so that it lends nothing. */
    sched_set_affinity(thread, CPUS_ALL);
    inherit_set_base_priority(thread, PRIORITY_KERNEL);
}

int thread_sleep(int64_t duration)
{
    static struct wait_queue sleepers = {WAIT_QUEUE_FIELDS(sleepers, "", WAIT_TIME),
                                         .waker = WAKER_OUTSIDE, .interruptible = true};
    lockorder_may_sleep("the clock");
    sched_lock();
    int result = duration > 0 ? wait_queue_wait(&sleepers, duration) : 0;
    sched_unlock();
    return result == -ETIMEDOUT ? 0 : result;
}

bool in_user_thread(void)
{
    return this_thread()->process;
}
