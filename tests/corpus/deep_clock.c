/*
 * Bug: A torn reading of a clock is taken again only once; three preemptions tear both.
 * Findings: assertion
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <pthread.h>

#define START 59
#define TICK  31

pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
int minutes, seconds = START;

int get(const int *field)
{
    pthread_mutex_lock(&lock);
    int value = *field;
    pthread_mutex_unlock(&lock);
    return value;
}

void *tick(void *arg)
{
    for (int i = 0; i < 2; i++) {
        pthread_mutex_lock(&lock);
        minutes += (seconds + TICK) / 60;
        seconds = (seconds + TICK) % 60;
        pthread_mutex_unlock(&lock);
    }
    return NULL;
}

int main(void)
{
    pthread_t ticker;
    pthread_create(&ticker, NULL, tick, NULL);
    int m = get(&minutes);
    int s = get(&seconds);
    while (get(&minutes) != m) {
        m = get(&minutes);
        s = get(&seconds);
#ifndef FIXED
        break;
#endif
    }
    pthread_join(ticker, NULL);
    assert((60 * m + s - START) % TICK == 0);
    return 0;
}
