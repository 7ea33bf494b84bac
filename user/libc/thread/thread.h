/* The library's record of a thread, and what the files in this folder ask of each other. */
#ifndef LIBC_THREAD_THREAD_H
#define LIBC_THREAD_THREAD_H

#include "user/libc/thread/futex.h"
#include <pthread.h>

#define STACK_SIZE_DEFAULT (UINT64_C(256) << 10)
#define STACK_SIZE_MAX     (UINT64_C(128) << 20)
#define GUARD_SIZE         (UINT64_C(127) << 20) /* The least unmapped space under any stack. */

/* Who will give the record back. */
enum thread_fate {
    FATE_UNUSED,
    FATE_JOINABLE, /* Not yet decided, and the thread is alive. */
    FATE_FINISHED, /* Not yet decided, and the thread has left its result. */
    FATE_DETACHED, /* The thread itself. */
};

/* A pthread_t is the address of one of these. */
struct thread {
    uint32_t id_word; /* The kernel keeps the id here, and clears it when the thread has ended. */
    uint32_t id;      /* A copy that outlives the thread. */
    enum thread_fate fate;
    bool has_joiner;
    bool cancel_requested;
    bool cancel_disabled;

    void *(*function)(void *);
    void (*procedure)(void *); /* In place of `function`, for <interlock.h>. */
    void *argument;
    void *result;

    uint32_t held_back; /* Not 0 while pthread_create is still placing it. */

    /* Guards the two below. It inherits: a change of priority may cost its holder the CPU. */
    uint32_t priority_lock;
    int ceiling;      /* The highest among the mutexes that it holds, or 0. */
    int own_priority; /* While there is a ceiling, its priority without it. */

    /* stack.c's. */
    char *stack; /* The lowest address. */
    size_t stack_size;
    size_t mapped_size;
    struct thread *next_idle;
};

extern _Thread_local struct thread *__self;

static inline struct thread *thread_from(pthread_t handle)
{
    return (struct thread *)handle;
}

/* stack.c */

/*
 * Returns a cleared record with a stack and fresh thread-local variables, or NULL if records or
 * memory have run out. `own_stack` is the program's memory for the stack, or NULL. Fills in the
 * `stack`, `tls` and `id_word` of `start`.
 */
struct thread *__thread_allocate(void *own_stack, size_t stack_size, struct thread_start *start);
/* The same for the first thread, whose stack the kernel made. It can take no lock yet. */
struct thread *__thread_allocate_first(struct thread_start *start);
/* Gives a record back. Its thread may still be running: nothing is reused before it has ended. */
void __thread_retire(struct thread *thread);
/* The record of a thread that is alive or can still be joined, or NULL. */
struct thread *__thread_find(int id);

/* thread.c and join.c. Those that return an int return a negated error number on failure. */

/* Gives the program's first thread its record. Until then no thread-local variable works. */
void __thread_adopt_first(void);
/* Starts a thread from __thread_allocate and returns its id, or else retires the record. */
int __thread_launch(struct thread *thread, struct thread_start *start);
__attribute__((noreturn)) void __thread_exit(void *result);
int __thread_join(struct thread *thread, void **result, struct deadline deadline);

/* cancel.c */

static inline bool cancel_is_due(void)
{
    return load(&__self->cancel_requested) && !__self->cancel_disabled;
}

static inline void cancellation_point(void)
{
    if (cancel_is_due())
        __thread_exit(PTHREAD_CANCELED);
}

/* For a thread whose function has returned past a pthread_cleanup_pop: those frames are gone. */
void __drop_cleanup_handlers(void);

/* What a thread does on its way out, in this order. */
void __run_cleanup_handlers(void);
void __run_key_destructors(void);
void __abandon_robust_mutexes(void);

/* priority.c. Those that return an int return 0 or an error number. */

#define KEEP_POLICY (-1)

bool __is_valid_priority(int policy, int priority);
int __set_scheduling(struct thread *thread, int policy, int priority);
int __get_scheduling(struct thread *thread, int *policy, int *priority);
/* Lets the caller run at no less than `ceiling`; 0 takes the ceiling away. */
void __set_ceiling(int ceiling);

static inline enum thread_policy kernel_policy(int policy)
{
    return policy == SCHED_FIFO ? POLICY_FIFO : POLICY_ROUND_ROBIN;
}

/* affinity.c: between the kernel's masks and sets of `size` bytes. */
uint32_t __cpu_set_to_mask(const cpu_set_t *set, size_t size);
int __cpu_set_from_mask(cpu_set_t *set, size_t size, uint32_t mask);
int __set_affinity(struct thread *thread, size_t size, const cpu_set_t *set);
int __get_affinity(struct thread *thread, size_t size, cpu_set_t *set);

/* Makes a system call whose first argument is a thread's id. Returns 0 or an error number. */
static inline int call_on_thread(long number, struct thread *thread, long argument)
{
    uint32_t id = thread ? load(&thread->id_word) : 0;
    long result = id ? __syscall(number, id, argument, 0, 0) : -ESRCH;
    return result < 0 ? (int)-result : 0;
}

#endif
