/* Ticks, which end a round-robin thread's turn, and timeouts, which end waits. The caller of each
 * function holds the scheduler lock. */
#pragma once

#include "kernel/sched/thread.h"

#define TICK MILLISECONDS(5)

/* Ticks stop by themselves on an idle CPU. This starts them again. */
void timer_start_ticks(int64_t now);

/* When a wait that starts now is over. Needs no lock. */
int64_t deadline_after(int64_t timeout);

/* Ends the thread's wait with -ETIMEDOUT at wait.deadline, unless cancelled first. */
void timer_add_timeout(struct thread *thread);
void timer_cancel_timeout(struct thread *thread);

/* For user_irq.c, which borrows this CPU's alarm while user_irq_depth is not 0. */
void timer_suspend(void);
void timer_resume(void);
