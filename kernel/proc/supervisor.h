/* The kernel's one working thread. It starts the first process, and then does what no process can
 * do for itself: it frees those that have ended, and ends those that are deadlocked or overdue. */
#pragma once

void supervisor_start(void);

/* The caller of these holds the scheduler lock. An interrupt handler may call them. */
void supervisor_wake(void);
void supervisor_note_time_limit(void);
