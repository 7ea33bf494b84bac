/*
 * Bug: Every access is locked, but nothing makes the loader run before the reader.
 * Findings: assertion
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <pthread.h>
#include <stdio.h>

pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
int port;

void *load_settings(void *arg)
{
    pthread_mutex_lock(&lock);
    port = 8080;
    pthread_mutex_unlock(&lock);
    return NULL;
}

void *serve(void *arg)
{
    pthread_mutex_lock(&lock);
    assert(port != 0);
    printf("serving on %d\n", port);
    pthread_mutex_unlock(&lock);
    return NULL;
}

int main(void)
{
    pthread_t loader, server;
    pthread_create(&loader, NULL, load_settings, NULL);
#ifdef FIXED
    pthread_join(loader, NULL);
    pthread_create(&server, NULL, serve, NULL);
#else
    pthread_create(&server, NULL, serve, NULL);
    pthread_join(loader, NULL);
#endif
    pthread_join(server, NULL);
    return 0;
}
