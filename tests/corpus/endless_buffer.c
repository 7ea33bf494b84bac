/*
 * Bug: In a program that never ends, two consumers test the count with `if`.
 * Findings: assertion
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <pthread.h>
#include <stdio.h>

pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
int stock;

void *consume(void *arg)
{
    for (;;) {
        pthread_mutex_lock(&lock);
#ifdef FIXED
        while (stock == 0)
            pthread_cond_wait(&changed, &lock);
#else
        if (stock == 0)
            pthread_cond_wait(&changed, &lock);
#endif
        assert(stock > 0);
        stock--;
        pthread_cond_broadcast(&changed);
        pthread_mutex_unlock(&lock);
    }
    return arg;
}

int main(void)
{
    pthread_t consumers[2];
    for (int i = 0; i < 2; i++)
        pthread_create(&consumers[i], NULL, consume, NULL);
    for (long made = 0;; made++) {
        pthread_mutex_lock(&lock);
        while (stock == 2)
            pthread_cond_wait(&changed, &lock);
        stock++;
        printf("made %ld\n", made);
        pthread_cond_broadcast(&changed);
        pthread_mutex_unlock(&lock);
    }
}
