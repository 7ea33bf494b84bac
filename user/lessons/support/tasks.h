/*
 * Real threads with fixed priorities on one CPU, and a log of what the kernel did with them. Time
 * is counted in ticks of work done, so the log is the same on a fast host and a busy one.
 */
#ifndef SUPPORT_TASKS_H
#define SUPPORT_TASKS_H

struct task {
    const char *name;
    int priority; /* Each task has its own, below PRIORITY_MAX. */
    int release;  /* The tick at which it becomes ready. Only tick 0 may be shared. */
    void (*function)(void);

    /* Kept by tasks.c. */
    int thread;
    int start_signal;
    int last_priority;
    int ticks_worked;
};

/* Runs the tasks to their end, and prints the log. NULL ends the list. */
void tasks_run(struct task *const tasks[]);

/* The rest is for the tasks themselves. */

int task_clock(void);
/* Uses the CPU for `ticks`, and releases the tasks whose time comes. */
void task_work(int ticks);
/* Waits, outside the count of time, until the clock reaches `tick` or task_cancel_alarm is called.
 * Returns 1 in the first case and 0 in the second. There is one alarm. */
int task_wait_for_alarm(int tick);
void task_cancel_alarm(void);
/* Adds a line to the log, after any change of priority since the last. Never sleeps. */
void task_note(const char *action, const char *object);

#endif
