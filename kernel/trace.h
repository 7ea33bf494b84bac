/* The record of a run, in a buffer for each CPU. The host reads it from memory once the machine has
 * stopped, and so also after a panic. tools/interlocklib/trace/events.py has the other half. */
#pragma once

#include "kernel/sync/waitqueue.h"

extern bool tracing;

/* Turns tracing on if a boot option asks for it. Before any page is allocated. */
void trace_init(void);

/* Never sleeps, and takes no lock. */
void trace_record(enum trace_type type, const struct thread *thread, enum wait_kind kind,
                  uintptr_t object, const char *name);

/* When tracing is off, each of these costs one test of the flag. */
#define trace(...) (__builtin_expect(tracing, false) ? trace_record(__VA_ARGS__) : (void)0)

#define trace_thread(type, thread) trace(type, thread, WAIT_NOTHING, 0, (thread)->name)
/* The kernel's own locks, which are not the program's business, show only when they block. */
#define trace_lock(type, queue)                                                                    \
    (tracing && (queue)->waker != WAKER_OUTSIDE                                                    \
         ? trace_record(type, this_thread(), (queue)->kind, (uintptr_t)(queue), (queue)->name)     \
         : (void)0)
#define trace_spinlock(type, lock)                                                                 \
    trace(type, this_thread(), WAIT_SPINLOCK, (uintptr_t)(lock), (lock)->name)
#define trace_wait(type, thread)                                                                   \
    trace(type, thread, thread_wait_kind(thread),                                                  \
          (thread)->wait.futex ?: (uintptr_t)(thread)->wait.queue, (thread)->wait.queue->name)
