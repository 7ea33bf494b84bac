/*
 * Bug: The consumer waits for an item while it holds the buffer's lock.
 * Findings: deadlock
 * With --no-races: deadlock
 * Options: none
 */
#include <assert.h>
#include <pthread.h>
#include <semaphore.h>

#define SIZE 2

int buffer[SIZE], in, out;
sem_t empty, full, mutex;

void *producer(void *arg)
{
    for (int item = 1; item <= 3; item++) {
        sem_wait(&empty);
        sem_wait(&mutex);
        buffer[in] = item;
        in = (in + 1) % SIZE;
        sem_post(&mutex);
        sem_post(&full);
    }
    return NULL;
}

void *consumer(void *arg)
{
    for (int item = 1; item <= 3; item++) {
#ifdef FIXED
        sem_wait(&full);
        sem_wait(&mutex);
#else
        sem_wait(&mutex);
        sem_wait(&full);
#endif
        assert(buffer[out] == item);
        out = (out + 1) % SIZE;
        sem_post(&mutex);
        sem_post(&empty);
    }
    return NULL;
}

int main(void)
{
    pthread_t p, c;
    sem_init(&empty, 0, SIZE);
    sem_init(&full, 0, 0);
    sem_init(&mutex, 0, 1);
    pthread_create(&p, NULL, producer, NULL);
    pthread_create(&c, NULL, consumer, NULL);
    pthread_join(p, NULL);
    pthread_join(c, NULL);
    return 0;
}
