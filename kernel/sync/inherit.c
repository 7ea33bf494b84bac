/*
 * Keeps effective priorities right. Nothing is ever saved and restored. After each change, the
 * threads downstream of it forget what they had, and work it out again from their present waiters.
 * Starting from the base also matters in a deadlock, whose members would otherwise go on lending
 * each other the priority of a waiter that has left.
 */
#include "kernel/sync/inherit.h"

#include "kernel/sched/sched.h"

/* The threads whose priority is being worked out. Empty between calls. */
static struct list affected = LIST_INIT(affected);

static bool is_affected(const struct thread *thread)
{
    return !list_empty(&thread->affected_link);
}

static void affect(struct thread *thread)
{
    if (!is_affected(thread)) {
        list_append(&affected, &thread->affected_link);
        thread->new_priority = thread->base_priority;
    }
}

static void affect_holders(const struct wait_queue *queue)
{
    if (queue->inherits)
        list_for_each (struct hold, hold, &queue->holds, queue_link)
            affect(hold->thread);
}

static int highest_waiter(const struct wait_queue *queue)
{
    int highest = PRIORITY_MIN;
    list_for_each (struct thread, waiter, &queue->waiters, queue_link) {
        if (!is_affected(waiter))
            return MAX(highest, waiter->priority); /* The queue is sorted. */
        highest = MAX(highest, waiter->new_priority);
    }
    return highest;
}

/* Returns whether that raised it. */
static bool collect_from_waiters(struct thread *thread)
{
    int before = thread->new_priority;
    list_for_each (struct hold, hold, &thread->holds, thread_link) {
        int lent = hold->queue->inherits ? highest_waiter(hold->queue) : PRIORITY_MIN;
        thread->new_priority = MAX(thread->new_priority, lent);
    }
    return thread->new_priority > before;
}

static void recompute_affected(void)
{
    /* Follow the chains: the list grows as we walk it. */
    list_for_each (struct thread, thread, &affected, affected_link)
        if (thread->state == THREAD_BLOCKED)
            affect_holders(thread->wait.queue);

    /* A plain chain settles in the first round. Forks and cycles can take more. */
    for (bool rose = true; rose;) {
        rose = false;
        list_for_each (struct thread, thread, &affected, affected_link)
            rose |= collect_from_waiters(thread);
    }

    while (!list_empty(&affected)) {
        struct thread *thread = list_first(&affected, struct thread, affected_link);
        list_remove(&thread->affected_link);
        if (thread->new_priority != thread->priority)
            sched_set_priority(thread, thread->new_priority);
    }
}

static void recompute(struct thread *thread)
{
    affect(thread);
    recompute_affected();
}

void inherit_waiters_changed(struct wait_queue *queue)
{
    if (queue->inherits) {
        affect_holders(queue);
        recompute_affected();
    }
}

void inherit_set_base_priority(struct thread *thread, int priority)
{
    thread->base_priority = priority;
    recompute(thread);
}

void hold_begin(struct hold *hold, struct wait_queue *queue, struct thread *thread)
{
    hold->thread = thread;
    hold->queue = queue;
    list_append(&thread->holds, &hold->thread_link);
    list_append(&queue->holds, &hold->queue_link);
    recompute(thread);
}

void hold_end(struct hold *hold)
{
    struct thread *thread = hold->thread;

    hold->thread = NULL;
    list_remove(&hold->thread_link);
    list_remove(&hold->queue_link);
    recompute(thread);
}
