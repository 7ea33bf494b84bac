/*
 * Bug: The only waiter trusts its wake-up, which only a spurious one can betray.
 * Findings: assertion
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <pthread.h>

pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t answered = PTHREAD_COND_INITIALIZER;
int answer;

void *compute(void *arg)
{
    pthread_mutex_lock(&lock);
    answer = 42;
    pthread_cond_signal(&answered);
    pthread_mutex_unlock(&lock);
    return NULL;
}

int main(void)
{
    pthread_t thread;
    pthread_mutex_lock(&lock);
    pthread_create(&thread, NULL, compute, NULL);
#ifdef FIXED
    while (answer == 0)
        pthread_cond_wait(&answered, &lock);
#else
    pthread_cond_wait(&answered, &lock);
#endif
    assert(answer == 42);
    pthread_mutex_unlock(&lock);
    pthread_join(thread, NULL);
    return 0;
}
