/*
 * Bug: The count is read again after its test, when a reset may have made it zero.
 * Findings: crash
 * With --no-races: crash
 * Options: none
 */
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

atomic_int samples = 4;
atomic_int total = 100;

void *reset(void *arg)
{
    samples = 0;
    total = 0;
    return NULL;
}

int main(void)
{
    pthread_t thread;
    pthread_create(&thread, NULL, reset, NULL);
#ifdef FIXED
    int count = samples;
    if (count > 0)
        printf("mean %d\n", total / count);
#else
    if (samples > 0)
        printf("mean %d\n", total / samples);
#endif
    pthread_join(thread, NULL);
    return 0;
}
