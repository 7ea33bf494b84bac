/*
 * What the file of a lock algorithm includes. The file keeps its variables static, defines
 * entry_section and exit_section for THREADS threads, and ends with LOCK_ALGORITHM. It can then be
 * built in two ways:
 *
 * - With -DTHREADS=N it stands alone, and the two functions are public.
 * - Without, it is part of the library. The functions are private, so that one program can hold
 *   many algorithms, and it reaches them through the NAME_lock that locks.h declares.
 *   THREADS is then a variable, so arrays take their size from THREADS_MAX.
 */
#ifndef LOCKS_ALGORITHM_H
#define LOCKS_ALGORITHM_H

#include "locks.h"
#include <stdbool.h>

#ifdef THREADS

#define THREADS_MAX THREADS
void entry_section(int self);
void exit_section(int self);

#define LOCK_ALGORITHM(NAME, ...)                                                                  \
    const struct lock_algorithm NAME##_lock = {                                                    \
        .name = #NAME, .enter = entry_section, .leave = exit_section, __VA_ARGS__}

/* Alone, an algorithm touches nothing but its own variables. */
#define mark_step(what) ((void)0)
#define count_atomic()  ((void)0)

#else

#define THREADS_MAX LOCK_THREADS_MAX
#define THREADS     lock_threads
/* A definition takes its linkage from the declaration before it. */
static void entry_section(int self);
static void exit_section(int self);

/* Defines NAME_lock. The other arguments set its remaining fields. */
#define LOCK_ALGORITHM(NAME, ...)                                                                  \
    extern const struct lock_algorithm NAME##_lock;                                                \
    static void checked_entry(int self)                                                            \
    {                                                                                              \
        lock_check_thread(&NAME##_lock, self);                                                     \
        entry_section(self);                                                                       \
    }                                                                                              \
    const struct lock_algorithm NAME##_lock = {                                                    \
        .name = #NAME, .enter = checked_entry, .leave = exit_section, __VA_ARGS__}

/* Says what the thread has just done, so that a lesson can show it and switch threads there. It is
 * no part of the algorithm. */
#define mark_step(what) (lock_watch.on_step ? lock_watch.on_step(what) : (void)0)
#define count_atomic()  ((void)lock_watch.atomic_operations++)

#endif

/* Holds back later loads until every CPU can see the stores before it. `volatile` keeps the
 * compiler from reordering, but not the CPU's store buffer. */
static inline void fence(void)
{
    __atomic_thread_fence(__ATOMIC_SEQ_CST);
}

#endif
