/*
 * Bug: The balance is checked in one critical section and reduced in another.
 * Findings: assertion
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    pthread_mutex_t lock;
    double balance;
} Account;

void *withdraw(void *arg)
{
    Account *account = arg;
    pthread_mutex_lock(&account->lock);
    int enough = account->balance >= 70.0;
#ifndef FIXED
    pthread_mutex_unlock(&account->lock);
    printf("Counting the notes...\n");
    pthread_mutex_lock(&account->lock);
#endif
    if (enough)
        account->balance -= 70.0;
    pthread_mutex_unlock(&account->lock);
    pthread_exit(NULL);
}

int main(void)
{
    Account *account = malloc(sizeof(Account));
    pthread_t customers[2];
    pthread_mutex_init(&account->lock, NULL);
    account->balance = 100.0;
    for (int i = 0; i < 2; i++)
        pthread_create(&customers[i], NULL, withdraw, account);
    for (int i = 0; i < 2; i++)
        pthread_join(customers[i], NULL);
    printf("Balance: %.2f\n", account->balance);
    assert(account->balance >= 0);
    pthread_mutex_destroy(&account->lock);
    free(account);
    return 0;
}
