/*
 * Futex wait and wake. The test of the word and the sleep are one step to any waker, which is all
 * that a program cannot do for itself:
 *
 *     futex_wait                       the waker
 *     takes the scheduler lock         changes the word
 *     reads the word                   takes the scheduler lock
 *     joins the queue, or gives up     wakes
 *
 * Either the waiter sees the new value, or the waker sees the waiter.
 */
#include "kernel/sync/futex.h"

#include "kernel/proc/process.h"
#include "kernel/sched/sched.h"

/* A futex needs no memory of its own: all words with the same hash share a queue. */
#define QUEUE_BITS 9
static struct wait_queue queues[1 << QUEUE_BITS];

void futex_init(void)
{
    for (size_t i = 0; i < ARRAY_SIZE(queues); i++) {
        wait_queue_init(&queues[i], "", WAIT_FUTEX);
        queues[i].interruptible = true;
    }
}

static struct wait_queue *queue_for(user_address word)
{
    const uint64_t golden_ratio = 0x9e3779b97f4a7c15; /* Spreads evenly spaced words well. */
    return &queues[(word + this_thread()->process->id) * golden_ratio >> (64 - QUEUE_BITS)];
}

int futex_wait(user_address word, uint32_t expected, int64_t timeout, enum wait_kind kind)
{
    struct thread *self = this_thread();
    uint32_t value;

    sched_lock();
    int result = space_read_word(&self->process->space, word, &value);
    if (result == 0 && value != expected)
        result = -EAGAIN;
    if (result == 0) {
        self->wait.futex = word;
        self->wait.futex_kind = kind;
        result = wait_queue_wait(queue_for(word), timeout);
        self->wait.futex = 0;
    }
    sched_unlock();
    return result == -EBUSY ? -ETIMEDOUT : result;
}

int futex_wake(user_address word, int count)
{
    struct list *waiters = &queue_for(word)->waiters;
    int woken = 0;

    for (struct list *link = waiters->next; link != waiters && woken < count;) {
        struct thread *waiter = container_of(link, struct thread, queue_link);
        link = link->next;
        if (waiter->wait.futex == word && waiter->process == this_thread()->process) {
            wait_queue_wake(waiter, 0);
            woken++;
        }
    }
    return woken;
}
