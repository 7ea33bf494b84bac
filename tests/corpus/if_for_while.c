/*
 * Bug: A woken consumer does not test again, though another may have taken the item.
 * Findings: assertion
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <pthread.h>

struct shelf {
    pthread_mutex_t lock;
    pthread_cond_t stocked;
    int items;
} shelf = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, 0};

void *consume(void *arg)
{
    pthread_mutex_lock(&shelf.lock);
#ifdef FIXED
    while (shelf.items == 0)
        pthread_cond_wait(&shelf.stocked, &shelf.lock);
#else
    if (shelf.items == 0)
        pthread_cond_wait(&shelf.stocked, &shelf.lock);
#endif
    assert(shelf.items > 0);
    shelf.items--;
    pthread_mutex_unlock(&shelf.lock);
    return NULL;
}

int main(void)
{
    pthread_t consumers[2];
    for (int i = 0; i < 2; i++)
        pthread_create(&consumers[i], NULL, consume, NULL);
    for (int i = 0; i < 2; i++) {
        pthread_mutex_lock(&shelf.lock);
        shelf.items++;
        pthread_cond_signal(&shelf.stocked);
        pthread_mutex_unlock(&shelf.lock);
    }
    for (int i = 0; i < 2; i++)
        pthread_join(consumers[i], NULL);
    return 0;
}
