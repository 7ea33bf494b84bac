/*
 * Bug: Of 20 customers, two pay each other, and each locks their own account first.
 * Findings: deadlock
 * With --no-races: deadlock
 * Options: none
 */
#include <assert.h>
#include <pthread.h>

#define CUSTOMERS 20

struct account {
    pthread_mutex_t lock;
    int balance;
} accounts[2 * CUSTOMERS];

void *pay(void *arg)
{
    long from = (long)arg;
    long to = from == 2 ? 17 : from == 17 ? 2 : CUSTOMERS + from;
    long first = from, second = to;
#ifdef FIXED
    if (to < from) {
        first = to;
        second = from;
    }
#endif
    pthread_mutex_lock(&accounts[first].lock);
    pthread_mutex_lock(&accounts[second].lock);
    accounts[from].balance -= 10;
    accounts[to].balance += 10;
    pthread_mutex_unlock(&accounts[second].lock);
    pthread_mutex_unlock(&accounts[first].lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[CUSTOMERS];
    for (int i = 0; i < 2 * CUSTOMERS; i++)
        pthread_mutex_init(&accounts[i].lock, NULL);
    for (long i = 0; i < CUSTOMERS; i++)
        pthread_create(&threads[i], NULL, pay, (void *)i);
    for (int i = 0; i < CUSTOMERS; i++)
        pthread_join(threads[i], NULL);
    assert(accounts[2].balance == 0 && accounts[17].balance == 0);
    return 0;
}
