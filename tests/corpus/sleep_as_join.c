/*
 * Bug: The main thread sleeps for a second and takes it that a detached thread is done.
 * Findings: race assertion
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <pthread.h>
#include <semaphore.h>
#include <unistd.h>

long factorial;
sem_t finished;

void *compute(void *arg)
{
    long product = 1;
    for (long i = 2; i <= (long)arg; i++)
        product *= i;
    factorial = product;
    sem_post(&finished);
    return NULL;
}

int main(void)
{
    pthread_t thread;
    pthread_attr_t attr;
    sem_init(&finished, 0, 0);
    pthread_attr_init(&attr);
    pthread_attr_setdetachstate(&attr, PTHREAD_CREATE_DETACHED);
    pthread_create(&thread, &attr, compute, (void *)5);
    pthread_attr_destroy(&attr);
#ifdef FIXED
    sem_wait(&finished);
#else
    sleep(1);
#endif
    assert(factorial == 120);
    return 0;
}
