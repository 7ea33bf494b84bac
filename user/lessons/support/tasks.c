/*
 * The clock and the log of a set of tasks. They need no lock: the tasks share one CPU and no two
 * that are ready have the same priority, so one gives way to another only in its own system calls.
 * The log is printed afterwards, because printing may sleep and so change the schedule.
 */
#include "tasks.h"
#include "delay.h"
#include "lesson.h"
#include <interlock.h>
#include <stdio.h>

#define STEPS_PER_TICK 10000
#define EVENTS_MAX     128
#define NO_ALARM       (-1)

struct event {
    int tick;
    const struct task *task;
    int priority;
    int ticks_worked; /* If not 0, this stands for the text. */
    char text[64];
};

static struct task *const *all_tasks;
static _Thread_local struct task *current;
static int now;
static int alarm_tick = NO_ALARM;
static int alarm_signal;
static struct event events[EVENTS_MAX];
static int event_count;

static struct event *add_event(const struct task *task)
{
    if (event_count == EVENTS_MAX)
        lesson_require(-ENOSPC, "a log of more than EVENTS_MAX lines");
    events[event_count] =
        (struct event){.tick = now, .task = task, .priority = task->last_priority};
    return &events[event_count++];
}

static void note_priority_changes(void)
{
    for (struct task *const *next = all_tasks; *next; next++) {
        struct task *task = *next;
        int before = task->last_priority;
        int priority = thread_get_priority(task->thread);
        if (priority < 0 || priority == before) /* A thread that has ended has none. */
            continue;
        task->last_priority = priority;
        struct event *event = add_event(task);
        snprintf(event->text, sizeof event->text, "priority %s from %d to %d",
                 priority > before ? "rises" : "falls", before, priority);
    }
}

void task_note(const char *action, const char *object)
{
    note_priority_changes();
    struct event *event = add_event(current);
    snprintf(event->text, sizeof event->text, "%s %s", action, object);
}

static void note_tick_of_work(void)
{
    note_priority_changes();
    struct event *event = event_count > 0 ? &events[event_count - 1] : NULL;
    if (!event || event->task != current || event->ticks_worked == 0)
        event = add_event(current);
    event->ticks_worked++;
    current->ticks_worked++;
}

int task_clock(void)
{
    return now;
}

/* What a timer interrupt would do. A task that this wakes may preempt the caller at once. */
static void advance_clock(void)
{
    int tick = ++now;
    if (tick == alarm_tick)
        semaphore_signal(alarm_signal);
    for (struct task *const *task = all_tasks; *task; task++) {
        if ((*task)->release == tick)
            semaphore_signal((*task)->start_signal);
    }
}

void task_work(int ticks)
{
    for (int done = 0; done < ticks; done++) {
        note_tick_of_work();
        busy_work(STEPS_PER_TICK);
        advance_clock();
    }
}

int task_wait_for_alarm(int tick)
{
    alarm_tick = tick;
    semaphore_wait(alarm_signal);
    return alarm_tick != NO_ALARM;
}

void task_cancel_alarm(void)
{
    alarm_tick = NO_ALARM;
    semaphore_signal(alarm_signal);
}

static void task_main(void *argument)
{
    current = argument;
    semaphore_wait(current->start_signal);
    current->function();
}

static void print_log(void)
{
    printf("  %4s  %-14s %8s\n", "tick", "thread", "priority");
    for (const struct event *event = events; event < events + event_count; event++) {
        printf("  %4d  %-14s %8d  ", event->tick, event->task->name, event->priority);
        if (event->ticks_worked)
            printf("runs for %d tick%s\n", event->ticks_worked,
                   event->ticks_worked == 1 ? "" : "s");
        else
            printf("%s\n", event->text);
    }
}

void tasks_run(struct task *const tasks[])
{
    all_tasks = tasks;
    alarm_signal = lesson_require(semaphore_create("alarm", 0, 0), "a semaphore");

    /* Above the tasks and on their CPU, so that none runs until all exist. */
    uint32_t cpu = 1; /* CPU 0, which every machine has. */
    thread_set_affinity(0, cpu);
    thread_set_priority(0, PRIORITY_MAX);
    for (struct task *const *next = tasks; *next; next++) {
        struct task *task = *next;
        task->last_priority = task->priority;
        task->start_signal =
            lesson_require(semaphore_create("its start", task->release == 0, 0), "a semaphore");
        task->thread = lesson_require(
            thread_create_at(task->name, task_main, task, task->priority, cpu), task->name);
    }

    /* Below them, so that joining one does not get in the way of the rest. */
    thread_set_priority(0, PRIORITY_MIN);
    for (struct task *const *task = tasks; *task; task++)
        thread_join((*task)->thread);
    thread_set_affinity(0, CPUS_ALL);
    print_log();
}
