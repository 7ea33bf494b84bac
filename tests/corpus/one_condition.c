/*
 * Bug: Producer and consumers share one condition, so a consumer can wake a consumer.
 * Findings: deadlock
 * With --no-races: deadlock
 * Options: none
 */
#include <pthread.h>

pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t conditions[2] = {PTHREAD_COND_INITIALIZER, PTHREAD_COND_INITIALIZER};
pthread_cond_t *not_empty = &conditions[0];
#ifdef FIXED
pthread_cond_t *not_full = &conditions[1];
#else
pthread_cond_t *not_full = &conditions[0];
#endif
int full;

void *consumer(void *arg)
{
    pthread_mutex_lock(&mutex);
    while (!full)
        pthread_cond_wait(not_empty, &mutex);
    full = 0;
    pthread_cond_signal(not_full);
    pthread_mutex_unlock(&mutex);
    return NULL;
}

int main(void)
{
    pthread_t c1, c2;
    pthread_create(&c1, NULL, consumer, NULL);
    pthread_create(&c2, NULL, consumer, NULL);
    for (int i = 0; i < 2; i++) {
        pthread_mutex_lock(&mutex);
        while (full)
            pthread_cond_wait(not_full, &mutex);
        full = 1;
        pthread_cond_signal(not_empty);
        pthread_mutex_unlock(&mutex);
    }
    pthread_join(c1, NULL);
    pthread_join(c2, NULL);
    return 0;
}
