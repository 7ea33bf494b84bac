/*
 * Bug: An atomic load and an atomic store do not make an atomic maximum.
 * Findings: exit
 * With --no-races: exit
 * Options: none
 */
#include <pthread.h>
#include <stdatomic.h>

atomic_long highest;

void *bid(void *arg)
{
    long offer = (long)arg;
    long seen = atomic_load(&highest);
#ifdef FIXED
    while (offer > seen && !atomic_compare_exchange_weak(&highest, &seen, offer))
        continue;
#else
    if (offer > seen)
        atomic_store(&highest, offer);
#endif
    return NULL;
}

int main(void)
{
    pthread_t bidders[3];
    for (long i = 0; i < 3; i++)
        pthread_create(&bidders[i], NULL, bid, (void *)(10 * (i + 1)));
    for (int i = 0; i < 3; i++)
        pthread_join(bidders[i], NULL);
    return highest == 30 ? 0 : 2;
}
