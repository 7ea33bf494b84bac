/*
 * Bug: The reply is used even when the wait for it timed out.
 * Findings: assertion
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <errno.h>
#include <pthread.h>
#include <time.h>

pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t replied = PTHREAD_COND_INITIALIZER;
int reply;

void *server(void *arg)
{
    pthread_mutex_lock(&lock);
    reply = 200;
    pthread_cond_signal(&replied);
    pthread_mutex_unlock(&lock);
    return NULL;
}

int main(void)
{
    pthread_t thread;
    struct timespec deadline;
    int error = 0;
    pthread_create(&thread, NULL, server, NULL);
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec += 5;
    pthread_mutex_lock(&lock);
    while (reply == 0 && error != ETIMEDOUT)
        error = pthread_cond_timedwait(&replied, &lock, &deadline);
#ifdef FIXED
    assert(reply == 200 || error == ETIMEDOUT);
#else
    assert(reply == 200);
#endif
    pthread_mutex_unlock(&lock);
    pthread_join(thread, NULL);
    return 0;
}
