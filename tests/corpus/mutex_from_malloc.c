/*
 * Bug: The mutexes of a table from malloc are never initialized.
 * Findings: misuse
 * With --no-races: misuse
 * Options: none
 */
#include <pthread.h>
#include <stdlib.h>

#define BUCKETS 2

pthread_mutex_t *locks;
int sizes[BUCKETS];

void *insert(void *arg)
{
    pthread_mutex_lock(&locks[1]);
    sizes[1]++;
    pthread_mutex_unlock(&locks[1]);
    return arg;
}

int main(void)
{
    locks = malloc(BUCKETS * sizeof *locks);
#ifdef FIXED
    for (int i = 0; i < BUCKETS; i++)
        pthread_mutex_init(&locks[i], NULL);
#endif
    pthread_t other;
    pthread_create(&other, NULL, insert, NULL);
    insert(NULL);
    pthread_join(other, NULL);
    return 0;
}
