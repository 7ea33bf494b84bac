/*
 * Bug: The semaphore is initialized after its poster has started.
 * Findings: deadlock misuse
 * With --no-races: deadlock misuse
 * Options: none
 */
#include <pthread.h>
#include <semaphore.h>

sem_t loaded;

void *load(void *arg)
{
    sem_post(&loaded);
    return arg;
}

int main(void)
{
    pthread_t loader;
#ifdef FIXED
    sem_init(&loaded, 0, 0);
    pthread_create(&loader, NULL, load, NULL);
#else
    pthread_create(&loader, NULL, load, NULL);
    sem_init(&loaded, 0, 0);
#endif
    sem_wait(&loaded);
    pthread_join(loader, NULL);
    return 0;
}
