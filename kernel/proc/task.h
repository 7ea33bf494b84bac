/* A task is a thread as the layers above the core know it: with a stack, and most often a process.
 * Every thread has one, at the top of its kernel stack. */
#pragma once

#include "kernel/mm/space.h"

#define HELD_MAX (CHECKING ? 40 : 1)

struct task {
    struct thread thread;    /* First, which gdb counts on. Its id is its number in the process. */
    struct process *process; /* NULL for a kernel thread, as is the next. */
    struct image *image;

    /* Written only by the thread itself. */
    uint64_t system_calls;
    user_address id_word;
    int objects_held; /* No fewer than it must give up if it exits. */
    int irq_depth;    /* Open sections: see user_irq.c. */
    int irq_alarms;   /* Of the watchdog, in this one. */

    /* Guarded by the scheduler lock. */
    struct list process_link;
    user_address futex; /* Not 0 during a futex call. Futexes share queues. */
    enum wait_kind futex_kind;
    bool has_missed_an_end; /* Of an image, since it last waited with WAIT_PEER. */
    const struct user_spinlock *spinning_on;

    /* The observers' own. */
    uint32_t function; /* As in struct thread_start. */
    const char *held_mutexes[HELD_MAX];
    struct task *blocker;
    bool reported;
};

#define task_of(thread_) container_of(thread_, struct task, thread)
#define this_task()      task_of(this_thread())

static inline enum wait_kind task_wait_kind(const struct task *task)
{
    if (task->thread.state != THREAD_BLOCKED)
        return task->spinning_on ? WAIT_SPINLOCK : WAIT_NOTHING;
    return task->futex ? task->futex_kind : task->thread.wait.queue->kind;
}

/* A kernel thread for thread_start, or NULL when out of memory. Never sleeps. */
struct thread *thread_create(const char *name, void (*function)(void *), void *argument);

/* A task for task_start, or NULL. Every field of `start` has been checked. */
struct task *task_create(struct image *image, const struct thread_start *start,
                         size_t arguments_size);

/* Creates and starts one in the caller's process. Returns as task_start does. */
int task_spawn(struct image *image, const struct thread_start *start);

/* Ends the calling program's thread, and gives up all that it holds. */
_Noreturn void task_exit(void);

/* The caller of the rest holds the scheduler lock. */

/* Returns the id. With -EAGAIN, -EFAULT or -EINTR the caller must discard the task. */
int task_start(struct task *task);
#define task_discard(task) stack_release((task) + 1)

/* NULL if the process has no thread with that id. */
struct task *task_find(struct process *process, int id);
