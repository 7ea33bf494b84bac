/*
 * Bug: An account is copied while its mutex is held, and the copy is locked.
 * Findings: misuse
 * With --no-races: misuse
 * Options: none
 */
#include <pthread.h>
#include <stdio.h>

struct account {
    pthread_mutex_t lock;
    int balance;
};

struct account savings = {PTHREAD_MUTEX_INITIALIZER, 10};

void *print_statement(void *arg)
{
    struct account *account = arg;
    pthread_mutex_lock(&account->lock);
    printf("%d\n", account->balance);
    pthread_mutex_unlock(&account->lock);
    return NULL;
}

int main(void)
{
    pthread_mutex_lock(&savings.lock);
    struct account snapshot = savings;
    pthread_mutex_unlock(&savings.lock);
#ifdef FIXED
    pthread_mutex_init(&snapshot.lock, NULL);
#endif
    pthread_t printer;
    pthread_create(&printer, NULL, print_statement, &snapshot);
    pthread_join(printer, NULL);
    return 0;
}
