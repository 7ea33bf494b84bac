/*
 * Bug: All five philosophers can hold one chopstick and wait for the other.
 * Findings: deadlock
 * With --no-races: deadlock
 * Options: none
 */
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define N 5

sem_t chopstick[N];
sem_t seats;

void *philosopher(void *num)
{
    int i = *(int *)num;
    printf("Philosopher %d is thinking\n", i);
    usleep(rand() % 1000);
    sem_wait(&seats);
    sem_wait(&chopstick[i]);
    sem_wait(&chopstick[(i + 1) % N]);
    printf("Philosopher %d is eating\n", i);
    sem_post(&chopstick[(i + 1) % N]);
    sem_post(&chopstick[i]);
    sem_post(&seats);
    return NULL;
}

int main(void)
{
    pthread_t tid[N];
    int ids[N];
#ifdef FIXED
    sem_init(&seats, 0, N - 1);
#else
    sem_init(&seats, 0, N);
#endif
    for (int i = 0; i < N; i++)
        sem_init(&chopstick[i], 0, 1);
    for (int i = 0; i < N; i++) {
        ids[i] = i;
        pthread_create(&tid[i], NULL, philosopher, &ids[i]);
    }
    for (int i = 0; i < N; i++)
        pthread_join(tid[i], NULL);
    return 0;
}
