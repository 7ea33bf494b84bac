/* Timing for the benchmarks. Each result is a line `result NAME VALUE`, for tools/bench to read. */
#pragma once

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define CASE_NANOSECONDS 200e6

#define REQUIRE(condition)                                                                         \
    ((condition) ? (void)0                                                                         \
                 : (printf("failed %s:%d: %s\n", __FILE__, __LINE__, #condition), exit(1)))

static inline double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1e9 + time.tv_nsec;
}

static inline void result(const char *name, double value)
{
    printf("result %s %.1f\n", name, value);
    fflush(stdout);
}

/* The host compares two of these with its own clock. */
static inline void mark_clock(void)
{
    printf("clock %.0f\n", now());
    fflush(stdout);
}

/* Waits for the host to end the machine. Linux would panic, with our last line unsent. */
static inline int finish(void)
{
    mark_clock();
    getchar();
    return 0;
}

/* Reports the nanoseconds for one of the `count` operations that `run` does. The count grows until
 * a run is long enough, and the shorter runs warm QEMU's translator. */
static inline void measure(const char *name, void (*run)(long count))
{
    for (long count = 240;;) {
        double start = now();
        run(count);
        double took = now() - start;
        if (took >= CASE_NANOSECONDS) {
            result(name, took / count);
            return;
        }
        count *= took < CASE_NANOSECONDS / 8 ? 4 : 2;
    }
}

static inline pthread_t spawn(void *(*function)(void *), long argument)
{
    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, function, (void *)argument) == 0);
    return thread;
}

static inline void on_four_threads(void *(*function)(void *), long count)
{
    pthread_t threads[4];
    for (int i = 0; i < 4; i++)
        threads[i] = spawn(function, count / 4);
    for (int i = 0; i < 4; i++)
        pthread_join(threads[i], NULL);
}
