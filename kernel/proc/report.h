/* Tells the user who holds and who waits for what, and where. The caller holds the scheduler lock,
 * so that the picture is of one moment. */
#pragma once

#include "kernel/proc/process.h"

void report_deadlock(struct process *process);
void report_time_limit(struct process *process);
/* The caller is ending its process. Says nothing unless other threads of it are deadlocked. */
void report_cycle_at_exit(struct process *process);

/* The caller would have closed a cycle of `length` threads by waiting on `queue`. */
void report_refused_lock(struct wait_queue *queue, int length);

/* Parts of a line. A place ends it. */
void report_thread_name(const struct thread *thread);
void report_place(const struct thread *thread);
