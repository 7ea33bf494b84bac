/*
 * Bug: Threads queue in ticket order and trust a signal to wake the one that waited longest.
 * Findings: deadlock
 * With --no-races: deadlock
 * Options: none
 */
#include <pthread.h>
#include <semaphore.h>

pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t called = PTHREAD_COND_INITIALIZER;
sem_t arrived;
int tickets, serving;

void call_next(void)
{
    serving++;
#ifdef FIXED
    pthread_cond_broadcast(&called);
#else
    pthread_cond_signal(&called);
#endif
}

void *customer(void *arg)
{
    pthread_mutex_lock(&lock);
    int mine = ++tickets;
    sem_post(&arrived);
    while (serving != mine)
        pthread_cond_wait(&called, &lock);
    call_next();
    pthread_mutex_unlock(&lock);
    return NULL;
}

int main(void)
{
    pthread_t customers[2];
    sem_init(&arrived, 0, 0);
    for (int i = 0; i < 2; i++) {
        pthread_create(&customers[i], NULL, customer, NULL);
        sem_wait(&arrived);
    }
    pthread_mutex_lock(&lock);
    call_next();
    pthread_mutex_unlock(&lock);
    for (int i = 0; i < 2; i++)
        pthread_join(customers[i], NULL);
    return 0;
}
