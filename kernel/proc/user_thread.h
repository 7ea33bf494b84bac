/* The threads of a process. */
#pragma once

#include "kernel/proc/process.h"

/* As thread_create. Every field of `start` has been checked. */
struct thread *user_thread_create(struct process *process, const struct thread_start *start);

/* Ends the calling thread, and gives up all that it holds. */
_Noreturn void user_thread_exit(void);

/* The caller of these two holds the scheduler lock. */

/* As thread_start. Returns the id; or -EAGAIN, -EFAULT or -EINTR, and the caller must discard it.
 * It cannot fail for a process's first thread. */
int user_thread_start(struct thread *thread);
struct thread *user_thread_find(struct process *process, int id);
