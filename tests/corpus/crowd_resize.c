/*
 * Bug: Of 100 threads, one sets a square's sides in two steps and one looks in between.
 * Findings: assertion
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

#define THREADS 100

pthread_mutex_t shape_lock = PTHREAD_MUTEX_INITIALIZER;
int width = 1, height = 1;
atomic_int visitors;

void *visit(void *arg)
{
    long id = (long)arg;
    visitors++;
    if (id == 3) {
        pthread_mutex_lock(&shape_lock);
        width = 2;
#ifndef FIXED
        pthread_mutex_unlock(&shape_lock);
        pthread_mutex_lock(&shape_lock);
#endif
        height = 2;
        pthread_mutex_unlock(&shape_lock);
    } else if (id == 91) {
        pthread_mutex_lock(&shape_lock);
        assert(width == height);
        pthread_mutex_unlock(&shape_lock);
    }
    return NULL;
}

int main(void)
{
    pthread_t threads[THREADS];
    for (long i = 0; i < THREADS; i++)
        pthread_create(&threads[i], NULL, visit, (void *)i);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    assert(visitors == THREADS);
    return 0;
}
