/* What the thread_*.c programs share: printing results by name, deadlines, starting threads. */
#ifndef THREAD_SUPPORT_H
#define THREAD_SUPPORT_H

#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define SHOW(expression) printf("%s = %ld\n", #expression, (long)(expression))

/* For the functions that return -1 and set errno. */
#define SHOW_ERRNO(call) printf("%s: errno %d\n", #call, (call) == -1 ? errno : 0)

#define REQUIRE(condition)                                                                         \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            printf("%s:%d: failed: %s\n", __func__, __LINE__, #condition);                         \
            exit(1);                                                                               \
        }                                                                                          \
    } while (0)

static const struct timespec long_ago = {1, 0};
static const struct timespec malformed = {1, 1000000000};
static const struct timespec far_off = {INT64_MAX, 0};

/* A deadline that a wait will sleep for, and reach. Valid until the thread's next call. */
static inline const struct timespec *soon(clockid_t clock_id)
{
    static _Thread_local struct timespec moment;
    clock_gettime(clock_id, &moment);
    moment.tv_nsec += 2000000;
    moment.tv_sec += moment.tv_nsec / 1000000000;
    moment.tv_nsec %= 1000000000;
    return &moment;
}

static inline pthread_t start(void *(*function)(void *), void *argument)
{
    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, function, argument) == 0);
    return thread;
}

static inline intptr_t finish(pthread_t thread)
{
    void *result;
    REQUIRE(pthread_join(thread, &result) == 0);
    return (intptr_t)result;
}

static inline intptr_t in_another_thread(void *(*function)(void *), void *argument)
{
    return finish(start(function, argument));
}

/* Runs `count` threads at once, numbered from 0 by their argument, and adds up their results. */
static inline intptr_t in_threads(int count, void *(*function)(void *))
{
    pthread_t threads[count];
    for (intptr_t i = 0; i < count; i++)
        threads[i] = start(function, (void *)i);
    intptr_t sum = 0;
    for (int i = 0; i < count; i++)
        sum += finish(threads[i]);
    return sum;
}

static inline void make_mutex(pthread_mutex_t *mutex, int type, int protocol, int robust)
{
    pthread_mutexattr_t attr;
    REQUIRE(pthread_mutexattr_init(&attr) == 0);
    REQUIRE(pthread_mutexattr_settype(&attr, type) == 0);
    REQUIRE(pthread_mutexattr_setprotocol(&attr, protocol) == 0);
    REQUIRE(pthread_mutexattr_setrobust(&attr, robust) == 0);
    REQUIRE(pthread_mutex_init(mutex, &attr) == 0);
    REQUIRE(pthread_mutexattr_destroy(&attr) == 0);
}

#endif
