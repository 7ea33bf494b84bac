/*
 * Bug: One barrier a round lets a fast thread overwrite a cell that its neighbour has yet to read.
 * Findings: race assertion
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <pthread.h>

#define THREADS 3

int cells[THREADS] = {1, 2, 3};
pthread_barrier_t barrier;

void *rotate(void *arg)
{
    long id = (long)arg;
    for (int round = 0; round < 2; round++) {
        int value = cells[(id + 1) % THREADS];
#ifdef FIXED
        pthread_barrier_wait(&barrier);
#endif
        cells[id] = value;
        pthread_barrier_wait(&barrier);
    }
    return NULL;
}

int main(void)
{
    pthread_t threads[THREADS];
    pthread_barrier_init(&barrier, NULL, THREADS);
    for (long i = 0; i < THREADS; i++)
        pthread_create(&threads[i], NULL, rotate, (void *)i);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    pthread_barrier_destroy(&barrier);
    assert(cells[0] == 3 && cells[1] == 1 && cells[2] == 2);
    return 0;
}
