/*
 * Bug: The signal is sent without the mutex, so it can fall between the test and the wait.
 * Findings: deadlock
 * With --no-races: deadlock
 * Options: none
 */
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t c = PTHREAD_COND_INITIALIZER;
atomic_bool done;

void *child(void *arg)
{
#ifdef FIXED
    pthread_mutex_lock(&m);
    done = true;
    pthread_mutex_unlock(&m);
#else
    done = true;
#endif
    pthread_cond_signal(&c);
    return NULL;
}

int main(void)
{
    pthread_t thread;
    pthread_create(&thread, NULL, child, NULL);
    pthread_mutex_lock(&m);
    while (!done)
        pthread_cond_wait(&c, &m);
    pthread_mutex_unlock(&m);
    pthread_join(thread, NULL);
    return 0;
}
