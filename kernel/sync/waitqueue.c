/* Putting threads to sleep, and waking them. */
#include "kernel/sync/waitqueue.h"

#include "kernel/sched/queue.h"
#include "kernel/sched/sched.h"
#include "kernel/sched/timer.h"
#include "kernel/sync/deadlock.h"
#include "kernel/sync/inherit.h"
#include "kernel/trace.h"

void wait_queue_init(struct wait_queue *queue, const char *name, enum wait_kind kind)
{
    *queue = (struct wait_queue){WAIT_QUEUE_FIELDS(*queue, name, kind)};
}

static void block(struct thread *thread, enum place place)
{
    thread->state = THREAD_BLOCKED;
    trace_wait(TRACE_BLOCK, thread);
    queue_insert(&thread->wait.queue->waiters, thread, place);
    timer_add_timeout(thread);
    inherit_waiters_changed(thread->wait.queue);
    deadlock_count_waiter(thread, +1);
}

int wait_queue_refusal(struct wait_queue *queue, int64_t timeout)
{
    struct thread *self = this_thread();

    if (queue->closed)
        return -EBADF;
    if (timeout <= 0)
        return timeout == 0 ? -EBUSY : -EINVAL;
    if (this_cpu()->user_irq_depth)
        return -EPERM;
    if (self->killed || (self->interrupted && queue->interruptible)) {
        self->interrupted = false;
        return -EINTR;
    }
    return 0;
}

int wait_queue_wait(struct wait_queue *queue, int64_t timeout)
{
    struct thread *self = this_thread();
    int refusal = wait_queue_refusal(queue, timeout);
    if (refusal)
        return refusal;

    self->wait.queue = queue;
    self->wait.deadline = deadline_after(timeout);
    block(self, AFTER_EQUALS);
    sched_switch();
    /* The queue may have been freed by now. */
    return self->wait.result;
}

void wait_queue_wake(struct thread *thread, int result)
{
    deadlock_count_waiter(thread, -1);
    timer_cancel_timeout(thread);
    list_remove(&thread->queue_link);
    thread->wait.result = result;
    trace_wait(TRACE_WAKE, thread);
    sched_make_ready(thread);
    inherit_waiters_changed(thread->wait.queue);
}

struct thread *wait_queue_wake_one(struct wait_queue *queue)
{
    struct thread *first = wait_queue_first(queue);
    if (first)
        wait_queue_wake(first, 0);
    return first;
}

void wait_queue_wake_all(struct wait_queue *queue, int result)
{
    while (!list_empty(&queue->waiters))
        wait_queue_wake(wait_queue_first(queue), result);
}

void wait_queue_recall(struct thread *thread)
{
    list_remove(&thread->queue_link);
    block(thread, BEFORE_EQUALS);
}

void wait_queue_interrupt(struct thread *thread)
{
    if (thread->state == THREAD_BLOCKED && thread->wait.queue->interruptible)
        wait_queue_wake(thread, -EINTR);
    else
        thread->interrupted = true;
}

int wait_queue_close(struct wait_queue *queue)
{
    if (queue->closed)
        return -EBADF;
    if (!list_empty(&queue->waiters) || !list_empty(&queue->holds))
        return -EBUSY;
    queue->closed = true;
    return 0;
}
