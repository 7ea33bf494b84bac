/* Threads: what the scheduler runs. */
#pragma once

#include "arch/x86_64/context.h"
#include "kernel/sched/cpu.h"
#include "kernel/sync/lockorder.h"
#include "lib/list.h"
#include "lib/macros.h"

#define PRIORITY_IDLE   (PRIORITY_MIN - 1)
#define PRIORITY_SHELL  (PRIORITY_MAX + 1) /* So that `kill` works whatever else runs. */
#define PRIORITY_KERNEL (PRIORITY_MAX + 2)

typedef uintptr_t user_address;

/* A thread's present or latest sleep. */
struct wait {
    struct wait_queue *queue;
    int64_t deadline;
    struct list timeout_link;
    int result; /* Set by whoever ends the wait. */

    user_address futex; /* Not 0 during a futex call. Futexes share queues. */
    enum wait_kind futex_kind;
};

/* It lives at the top of its own kernel stack. */
struct thread {
    struct context context;
    struct process *process; /* NULL for a kernel thread. */
    int id;                  /* Within the process. */
    void (*function)(void *argument);
    void *argument;

    /* Written only by the thread itself. */
    uint64_t system_calls;
    user_address id_word;
    int objects_held; /* At least as many as it holds by handle. */
    const struct user_spinlock *spinning_on;
    struct held_locks held_mutexes;

    /* Guarded by the scheduler lock. */
    char name[NAME_SIZE];
    enum thread_state state;
    int base_priority; /* What it asked for. */
    int priority;      /* What it runs at: the base, or more if it has inherited. */
    enum thread_policy policy;
    uint32_t affinity;
    struct cpu *cpu;        /* Where it runs, or last ran. */
    struct list queue_link; /* In the ready queue or in a wait queue. */
    struct list all_link;
    struct list process_link;
    struct wait wait;
    struct list holds; /* Of struct hold. */
    volatile bool killed;
    bool interrupted;
    int64_t cpu_time;
    uint64_t switches;

    /* Working space for whoever has the scheduler lock: inherit.c, and then report.c. */
    struct list affected_link;
    int new_priority;
    struct thread *blocker;
    bool reported;
};

/* Guarded by the scheduler lock. Idle threads are not in it. */
extern struct list all_threads;

/* Makes a thread that will call `function`, at PRIORITY_MIN on any CPU. It does not run before
 * thread_start. Returns NULL when out of memory. Never sleeps. */
struct thread *thread_create(const char *name, void (*function)(void *), void *argument);

/* The caller of these holds the scheduler lock. */
void thread_start(struct thread *thread);
void thread_discard(struct thread *thread); /* In place of thread_start. */
/* Ends its present and future waits with -EINTR, and hurries it towards user_return. */
void thread_kill(struct thread *thread);
_Noreturn void thread_exit_locked(void);

/* Returns 0, or as wait_queue_wait. */
int thread_sleep(int64_t duration);
