/*
 * Bug: A thread unlocks after a failed trylock, when the mutex is another's.
 * Findings: misuse
 * With --no-races: misuse
 * Options: none
 */
#include <pthread.h>
#include <stdio.h>

pthread_mutex_t log_lock = PTHREAD_MUTEX_INITIALIZER;

void *log_if_free(void *message)
{
    if (pthread_mutex_trylock(&log_lock) == 0) {
        puts(message);
#ifdef FIXED
        pthread_mutex_unlock(&log_lock);
#endif
    }
#ifndef FIXED
    pthread_mutex_unlock(&log_lock);
#endif
    return NULL;
}

int main(void)
{
    pthread_t a, b;
    pthread_create(&a, NULL, log_if_free, "ping");
    pthread_create(&b, NULL, log_if_free, "pong");
    pthread_join(a, NULL);
    pthread_join(b, NULL);
    return 0;
}
