/*
 * Bug: Two threads take the same two mutexes in opposite orders.
 * Findings: deadlock
 * With --no-races: deadlock
 * Options: none
 */
#include <pthread.h>
#include <stdio.h>

pthread_mutex_t printer = PTHREAD_MUTEX_INITIALIZER;
pthread_mutex_t scanner = PTHREAD_MUTEX_INITIALIZER;

void *copy(void *arg)
{
#ifdef FIXED
    pthread_mutex_lock(&printer);
    pthread_mutex_lock(&scanner);
#else
    pthread_mutex_lock(&scanner);
    pthread_mutex_lock(&printer);
#endif
    puts("copying");
    pthread_mutex_unlock(&printer);
    pthread_mutex_unlock(&scanner);
    return NULL;
}

int main(void)
{
    pthread_t thread;
    pthread_create(&thread, NULL, copy, NULL);
    pthread_mutex_lock(&printer);
    pthread_mutex_lock(&scanner);
    puts("calibrating");
    pthread_mutex_unlock(&scanner);
    pthread_mutex_unlock(&printer);
    pthread_join(thread, NULL);
    return 0;
}
