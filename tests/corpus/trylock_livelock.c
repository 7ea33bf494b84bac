/*
 * Bug: Each thread keeps one mutex while it tries, sleeps and tries again for the other.
 * Findings: livelock
 * With --no-races: livelock
 * Options: none
 */
#include <assert.h>
#include <pthread.h>
#include <unistd.h>

pthread_mutex_t tools[2] = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER};
int repairs;

void *repair(void *arg)
{
    int first = *(int *)arg;
    pthread_mutex_lock(&tools[first]);
    while (pthread_mutex_trylock(&tools[1 - first]) != 0) {
#ifdef FIXED
        /* Only one side gives way: if both did, they could do so in step for ever. */
        if (first == 1) {
            pthread_mutex_unlock(&tools[1]);
            first = 0;
            pthread_mutex_lock(&tools[0]);
        }
#endif
        usleep(100);
    }
    repairs++;
    pthread_mutex_unlock(&tools[0]);
    pthread_mutex_unlock(&tools[1]);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    int firsts[2] = {0, 1};
    for (int i = 0; i < 2; i++)
        pthread_create(&threads[i], NULL, repair, &firsts[i]);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    assert(repairs == 2);
    return 0;
}
