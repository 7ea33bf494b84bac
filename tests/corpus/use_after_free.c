/*
 * Bug: The main thread frees a job that a worker may still be reading.
 * Findings: race assertion crash misuse
 * With --no-races: assertion crash misuse
 * Options: none
 */
#include <assert.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>

struct job {
    int length;
    int values[3];
};

sem_t started;
struct job *next;
int sum;

void *work(void *arg)
{
    struct job *job = arg;
    sem_post(&started);
    for (int i = 0; i < job->length; i++)
        sum += job->values[i];
    return NULL;
}

int main(void)
{
    pthread_t worker;
    struct job *job = malloc(sizeof *job);
    *job = (struct job){3, {1, 2, 3}};
    sem_init(&started, 0, 0);
    pthread_create(&worker, NULL, work, job);
    sem_wait(&started);
#ifdef FIXED
    pthread_join(worker, NULL);
#endif
    free(job);

    /* The next job may well get the same block. */
    next = calloc(1, sizeof *next);
#ifndef FIXED
    pthread_join(worker, NULL);
#endif
    printf("%d, then a job of %d\n", sum, next->length);
    free(next);
    assert(sum == 6);
    return 0;
}
