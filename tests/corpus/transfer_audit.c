/*
 * Bug: A transfer lets go of the lock between debit and credit, so an audit misses money.
 * Findings: assertion
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>
#include <time.h>

int accounts[2] = {50, 50};
sem_t mutex;

void *transfer(void *arg)
{
    int amount = *(int *)arg;
    sem_wait(&mutex);
    accounts[0] -= amount;
#ifndef FIXED
    sem_post(&mutex);
    sem_wait(&mutex);
#endif
    accounts[1] += amount;
    sem_post(&mutex);
    return NULL;
}

int main(void)
{
    pthread_t teller;
    srand(time(NULL));
    int amount = rand() % 20 + 1;
    sem_init(&mutex, 0, 1);
    pthread_create(&teller, NULL, transfer, &amount);
    sem_wait(&mutex);
    int total = accounts[0] + accounts[1];
    sem_post(&mutex);
    pthread_join(teller, NULL);
    assert(total == 100);
    sem_destroy(&mutex);
    return 0;
}
