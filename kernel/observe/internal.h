/* What the observers call in each other. They may look at every layer but the system calls. */
#pragma once

#include "kernel/console/console.h"
#include "kernel/core/semaphore.h"
#include "kernel/observe/observe.h"
#include "kernel/proc/process.h"

/* Where another observer defines a hook, it passes the event on to the trace through these. */
void trace_lock(enum trace_type type, const struct wait_queue *queue);
void trace_wait(enum trace_type type, struct thread *thread);

/* What is released goes straight to a waiter, so nothing should ever be free beside one. */
static inline bool wait_is_needless(const struct wait_queue *queue)
{
    if (queue->kind == WAIT_SEMAPHORE)
        return semaphore_of(queue)->count > 0;
    return queue->kind == WAIT_MUTEX && !mutex_owner(mutex_of(queue));
}

struct backtrace {
    uintptr_t calls[16]; /* Innermost first. A zero ends a shorter one. */
};

void panic_begin(void); /* Stops the other CPUs, for a report that ends with a panic. */
void backtrace_take(struct backtrace *trace);
void backtrace_print(const struct backtrace *trace);
