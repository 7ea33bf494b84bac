/*
 * Bug: A relaxed flag announces plain data.
 * Findings: race
 * With --no-races: none
 * Options: none
 */
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

#ifdef FIXED
#define ANNOUNCE memory_order_release
#else
#define ANNOUNCE memory_order_relaxed
#endif

int reading;
atomic_bool is_ready;

void *measure(void *arg)
{
    reading = 21;
    atomic_store_explicit(&is_ready, 1, ANNOUNCE);
    return arg;
}

int main(void)
{
    pthread_t sensor;
    pthread_create(&sensor, NULL, measure, NULL);
    if (atomic_load_explicit(&is_ready, memory_order_acquire))
        printf("%d\n", reading);
    pthread_join(sensor, NULL);
    return 0;
}
