/* A correct program for `interlock check` to search, in which a schedule has under 100 steps. */
#include <assert.h>
#include <pthread.h>

#define THREADS 3
#ifndef ROUNDS
#define ROUNDS 5 /* Its lock can be taken in 756,756 orders, or with 4 rounds in 34,650. */
#endif

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int counter;

static void *count(void *unused)
{
    for (int round = 0; round < ROUNDS; round++) {
        pthread_mutex_lock(&lock);
        counter++;
        pthread_mutex_unlock(&lock);
    }
    return unused;
}

int main(void)
{
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        pthread_create(&threads[i], NULL, count, NULL);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    assert(counter == THREADS * ROUNDS);
    return 0;
}
