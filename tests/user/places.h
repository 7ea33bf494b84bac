/* Places for a puppet to wait that have no holder. */
#pragma once

#include "puppets.h"

enum place {
    KERNEL_SEMAPHORE,
    POSIX_SEMAPHORE,
    KERNEL_CONDITION,
    POSIX_CONDITION,
    PLACES
};

static int semaphore, condition, monitor;
static sem_t posix_semaphore;
static pthread_cond_t posix_condition;
static pthread_mutex_t posix_monitor;

__attribute__((constructor)) static void make_places(void)
{
    semaphore = semaphore_create(NULL, 0, 0);
    condition = condition_create(NULL);
    monitor = mutex_create(NULL, 0);
    sem_init(&posix_semaphore, 0, 0);
    make_inheriting(&posix_monitor);
}

static inline int enter(int place)
{
    return place == KERNEL_CONDITION ? mutex_lock(monitor) : pthread_mutex_lock(&posix_monitor);
}

static inline int leave(int place)
{
    return place == KERNEL_CONDITION ? mutex_unlock(monitor) : pthread_mutex_unlock(&posix_monitor);
}

static inline int wait_and_leave(int place)
{
    OK(place == KERNEL_CONDITION ? condition_wait(condition, monitor)
                                 : pthread_cond_wait(&posix_condition, &posix_monitor));
    return leave(place);
}

static inline int park(int place)
{
    if (place >= KERNEL_CONDITION)
        return enter(place) ?: wait_and_leave(place);
    return place == KERNEL_SEMAPHORE ? semaphore_wait(semaphore) : sem_wait(&posix_semaphore);
}

static inline int wake(int place)
{
    return place == KERNEL_SEMAPHORE   ? semaphore_signal(semaphore)
           : place == POSIX_SEMAPHORE  ? sem_post(&posix_semaphore)
           : place == KERNEL_CONDITION ? condition_signal(condition)
                                       : pthread_cond_signal(&posix_condition);
}

static inline void expect_next_woken(int place, const struct puppet *puppet)
{
    int finished = finish_count;
    OK(wake(place));
    OK(outcome(puppet));
    EXPECT_EQUAL(finish_count, finished + 1);
}
