/*
 * Bug: Two diners each take their left fork, and main leaves by the clock.
 * Findings: deadlock
 * With --no-races: deadlock
 * Options: none
 */
#include <pthread.h>
#include <semaphore.h>
#include <unistd.h>

sem_t forks[2];

void *dine(void *arg)
{
    long left = (long)arg;
#ifdef FIXED
    left = 0;
#endif
    sem_wait(&forks[left]);
    usleep(100000);
    sem_wait(&forks[1 - left]);
    sem_post(&forks[1 - left]);
    sem_post(&forks[left]);
    return NULL;
}

int main(void)
{
    pthread_t diners[2];
    sem_init(&forks[0], 0, 1);
    sem_init(&forks[1], 0, 1);
    for (long i = 0; i < 2; i++)
        pthread_create(&diners[i], NULL, dine, (void *)i);
    sleep(2);
    return 0;
}
