/* What ps and locks share: copies of the kernel's lists, and words for their values. */
#ifndef BIN_LISTING_H
#define BIN_LISTING_H

#include <interlock.h>
#include <stdio.h>
#include <stdlib.h>

static inline void *resize_list(void *list, int entries, size_t entry_size)
{
    list = realloc(list, (size_t)entries * entry_size);
    if (!list) {
        fprintf(stderr, "no memory for a list of %d entries\n", entries);
        exit(EXIT_FAILURE);
    }
    return list;
}

/* Returns every thread, in memory from malloc. The list may grow between two calls. */
static inline struct thread_info *list_threads(int *count)
{
    struct thread_info *threads = NULL;
    int capacity = 0;
    while ((*count = thread_list(threads, capacity)) > capacity) {
        capacity = 2 * *count;
        threads = resize_list(threads, capacity, sizeof *threads);
    }
    return threads;
}

static inline const char *wait_kind_name(int kind)
{
    static const char *const names[] = {
        [WAIT_NOTHING] = "nothing",     [WAIT_FUTEX] = "futex",
        [WAIT_MUTEX] = "mutex",         [WAIT_SEMAPHORE] = "semaphore",
        [WAIT_CONDITION] = "condition", [WAIT_RWLOCK] = "rwlock",
        [WAIT_BARRIER] = "barrier",     [WAIT_THREAD] = "thread",
        [WAIT_SPINLOCK] = "spinlock",   [WAIT_PROCESS] = "process",
        [WAIT_CONSOLE] = "console",     [WAIT_TIME] = "time",
        [WAIT_WORK] = "work",
    };
    return kind >= 0 && kind <= WAIT_WORK ? names[kind] : "unknown";
}

#endif
