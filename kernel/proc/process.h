/* Processes: an address space, its threads, and an exit status for the parent. */
#pragma once

#include "kernel/mm/space.h"

#define PROCESSES_MAX 256

enum process_state {
    PROCESS_ALIVE,
    PROCESS_ENDING, /* Its status is fixed, and its threads are on their way out. */
    PROCESS_ENDED,  /* Nothing is left but the status. */
};

struct process {
    int id;
    const char *name;          /* Its module's. */
    bool background, is_shell; /* Ctrl-C spares both. */
    struct address_space space;
    user_address image_end; /* Addresses below this have names in the symbol table. */
    int object_count;       /* Guarded by the handle table's lock. */

    /* Guarded by the scheduler lock. */
    enum process_state state;
    int status;
    struct process *parent; /* NULL if nobody will ask for the status. */
    struct list link;
    struct list threads;
    int thread_count;
    int stuck_count; /* Threads that only another of its threads can wake. */
    int refusals_reported;
    int last_thread_id;
    int64_t exited_cpu_time;
    struct list stand_ins; /* See futex_mutex.c. */
    struct wait_queue end;
};

/* Oldest first. Guarded by the scheduler lock. */
extern struct list all_processes;

static inline struct address_space *this_space(void)
{
    return &this_thread()->process->space;
}

/* Starts a child of the caller. `arguments` are strings, one after the other, and the first names
 * the program. Returns its id or an error. May sleep. */
int process_spawn(const char *arguments, size_t size, bool background, int priority);

/* Returns a child's status and forgets the child; or -ECHILD, or as wait_queue_wait. */
int process_wait(int id, int64_t timeout);

/* For the supervisor: frees a process whose last thread is gone, and tells its parent. */
void process_finish(struct process *process);

/* The caller of the rest holds the scheduler lock. */

struct process *process_find(int id);

/* Kills all its threads. Only the first call sets the status. */
void process_kill(struct process *process, int status);

/* Ctrl-C. Returns whether there was any process to end. */
bool process_interrupt_foreground(void);
