/*
 * Bug: A robust mutex is initialized again as a plain one, and its holder then ends.
 * Findings: deadlock
 * With --no-races: deadlock
 * Options: none
 */
#include <errno.h>
#include <pthread.h>

pthread_mutex_t lock;

void *end_with_the_lock(void *arg)
{
    pthread_mutex_lock(&lock);
    return arg;
}

void play_round(const pthread_mutexattr_t *attributes)
{
    pthread_t holder;
    pthread_mutex_init(&lock, attributes);
    pthread_create(&holder, NULL, end_with_the_lock, NULL);
    pthread_join(holder, NULL);
    if (pthread_mutex_lock(&lock) == EOWNERDEAD)
        pthread_mutex_consistent(&lock);
    pthread_mutex_unlock(&lock);
    pthread_mutex_destroy(&lock);
}

int main(void)
{
    pthread_mutexattr_t robust;
    pthread_mutexattr_init(&robust);
    pthread_mutexattr_setrobust(&robust, PTHREAD_MUTEX_ROBUST);
    play_round(&robust);
#ifdef FIXED
    play_round(&robust);
#else
    play_round(NULL);
#endif
    return 0;
}
