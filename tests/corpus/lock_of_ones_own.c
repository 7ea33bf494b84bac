/*
 * Bug: Each thread locks a mutex on its own stack.
 * Findings: race
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <pthread.h>

int visits;

void *visit(void *arg)
{
#ifdef FIXED
    static pthread_mutex_t door = PTHREAD_MUTEX_INITIALIZER;
#else
    pthread_mutex_t door = PTHREAD_MUTEX_INITIALIZER;
#endif
    pthread_mutex_lock(&door);
    visits++;
    pthread_mutex_unlock(&door);
    return arg;
}

int main(void)
{
    pthread_t guests[2];
    for (int i = 0; i < 2; i++)
        pthread_create(&guests[i], NULL, visit, NULL);
    for (int i = 0; i < 2; i++)
        pthread_join(guests[i], NULL);
    assert(visits == 2);
    return 0;
}
