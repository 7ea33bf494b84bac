/*
 * Bug: A volatile flag hands over a message, which works on x86 but is a data race.
 * Findings: race
 * With --no-races: none
 * Options: none
 */
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

#ifdef FIXED
atomic_int ready;
#else
volatile int ready;
#endif
volatile int message;

void *sender(void *arg)
{
    message = 7;
    ready = 1;
    return NULL;
}

int main(void)
{
    pthread_t thread;
    pthread_create(&thread, NULL, sender, NULL);
    while (!ready)
        continue;
    assert(message == 7);
    pthread_join(thread, NULL);
    return 0;
}
