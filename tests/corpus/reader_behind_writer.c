/*
 * Bug: A reader takes a lock twice that lets waiting writers go first.
 * Findings: deadlock
 * With --no-races: deadlock
 * Options: none
 */
#define _GNU_SOURCE
#include <pthread.h>
#include <stdio.h>

#ifdef FIXED
pthread_rwlock_t lock = PTHREAD_RWLOCK_INITIALIZER;
#else
pthread_rwlock_t lock = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
#endif
int size;

int get_size(void)
{
    pthread_rwlock_rdlock(&lock);
    int seen = size;
    pthread_rwlock_unlock(&lock);
    return seen;
}

void *grow(void *arg)
{
    pthread_rwlock_wrlock(&lock);
    size++;
    pthread_rwlock_unlock(&lock);
    return arg;
}

int main(void)
{
    pthread_t writer;
    pthread_create(&writer, NULL, grow, NULL);
    pthread_rwlock_rdlock(&lock);
    printf("%d\n", get_size());
    pthread_rwlock_unlock(&lock);
    pthread_join(writer, NULL);
    return 0;
}
