/*
 * Bug: Two movers take their accounts in opposite orders, while a ticker keeps the program alive.
 * Findings: deadlock
 * With --no-races: deadlock
 * Options: none
 */
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

pthread_mutex_t accounts[2] = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER};

void *move(void *arg)
{
    long from = (long)arg;
#ifdef FIXED
    from = 0;
#endif
    pthread_mutex_lock(&accounts[from]);
    pthread_mutex_lock(&accounts[1 - from]);
    pthread_mutex_unlock(&accounts[1 - from]);
    pthread_mutex_unlock(&accounts[from]);
    return NULL;
}

int main(void)
{
    pthread_t movers[2];
    for (long i = 0; i < 2; i++)
        pthread_create(&movers[i], NULL, move, (void *)i);
    for (int tick = 0;; tick++) {
        printf("tick %d\n", tick);
        sleep(1);
    }
}
