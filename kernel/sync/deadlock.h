/* Notices deadlocks. proc/report.c describes them. The caller holds the scheduler lock. */
#pragma once

#include "kernel/sync/waitqueue.h"

/* Whether the caller, by waiting on this mutex's queue, would close a cycle of mutexes. If so, it
 * has been reported. */
bool deadlock_would_close_cycle(struct wait_queue *queue);

/* `change` is +1 when the thread has joined a queue, and -1 when it is about to leave it. */
void deadlock_count_waiter(const struct thread *thread, int change);

/* `change` is +1 for a thread that a process has gained, and -1 for one that it has lost. */
void deadlock_count_thread(struct process *process, int change);

/* A process in which every thread is blocked and nothing can wake one, or NULL. The supervisor is
 * woken whenever there may be one. */
struct process *deadlock_find_process(void);
