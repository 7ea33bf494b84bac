/*
 * Bug: A pointer is tested in one critical section and followed in the next.
 * Findings: crash
 * With --no-races: crash
 * Options: none
 */
#include <pthread.h>
#include <stdio.h>

struct connection {
    int sent;
};

struct connection first;
struct connection *current = &first;
pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

void *hang_up(void *arg)
{
    pthread_mutex_lock(&lock);
    current = NULL;
    pthread_mutex_unlock(&lock);
    return NULL;
}

int main(void)
{
    pthread_t thread;
    pthread_create(&thread, NULL, hang_up, NULL);
    pthread_mutex_lock(&lock);
    if (current != NULL) {
#ifndef FIXED
        pthread_mutex_unlock(&lock);
        puts("sending");
        pthread_mutex_lock(&lock);
#endif
        current->sent++;
    }
    pthread_mutex_unlock(&lock);
    pthread_join(thread, NULL);
    return 0;
}
