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
#include "kernel/proc/futex.h"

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
    return &queues[(word + this_process()->id) * golden_ratio >> (64 - QUEUE_BITS)];
}

static struct thread *first_waiter(user_address word)
{
    const struct wait_queue *queue = queue_for(word);
    list_for_each (struct thread, waiter, &queue->waiters, queue_link)
        if (task_of(waiter)->futex == word && task_of(waiter)->process == this_process() &&
            futex_is_common(word, task_of(waiter)->image->id))
            return waiter;
    return NULL;
}

static int sleep_on(user_address word, int64_t timeout, enum wait_kind kind)
{
    struct task *self = this_task();

    self->futex = word;
    self->futex_kind = kind;
    int result = wait_queue_wait(queue_for(word), timeout);
    self->futex = 0;
    return result == -EBUSY ? -ETIMEDOUT : result;
}

int futex_wait(user_address word, uint32_t expected, int64_t timeout, enum wait_kind kind)
{
    int64_t value = space_read_word(this_space(), word);
    if (value != expected)
        return value < 0 ? -EFAULT : -EAGAIN;
    if (kind == WAIT_PEER && this_task()->has_missed_an_end) {
        this_task()->has_missed_an_end = false;
        return -EAGAIN;
    }
    return sleep_on(word, timeout, kind);
}

int futex_wake(user_address word, int count)
{
    int woken = 0;
    for (struct thread *waiter; woken < count && (waiter = first_waiter(word)); woken++)
        wait_queue_wake(waiter, 0);
    return woken;
}

static int unlock_plain(user_address lock)
{
    int64_t before = space_change_word(this_space(), lock, 0, 0);
    if (before >= 0 && before & FUTEX_WAITERS)
        futex_wake(lock, 1);
    return before < 0 ? -EFAULT : 0;
}

int futex_unlock_and_wait(user_address word, user_address lock, int64_t timeout, bool inheriting)
{
    /* Whoever takes the lock next will see the mark, and will find us asleep. */
    bool marked = space_change_word(this_space(), word, 0, true) >= 0;
    int result = inheriting ? futex_unlock(lock) : unlock_plain(lock);
    return !marked ? -EFAULT : result < 0 ? result : sleep_on(word, timeout, WAIT_CONDITION);
}

int futex_signal(user_address word, int count)
{
    futex_wake(word, count);
    /* The woken cannot run, and free the word, until we release the scheduler lock. */
    if (first_waiter(word))
        return true;
    return space_change_word(this_space(), word, 0, false) < 0 ? -EFAULT : false;
}
