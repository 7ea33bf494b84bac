/*
 * Bug: An increment gives up after two tries, which takes three preemptions to show.
 * Findings: assertion
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

atomic_int hits;

void *count_twice(void *arg)
{
    atomic_fetch_add(&hits, 1);
    atomic_fetch_add(&hits, 1);
    return NULL;
}

void *count_once(void *arg)
{
    int seen = atomic_load(&hits);
#ifdef FIXED
    while (!atomic_compare_exchange_strong(&hits, &seen, seen + 1))
        continue;
#else
    if (!atomic_compare_exchange_strong(&hits, &seen, seen + 1))
        atomic_compare_exchange_strong(&hits, &seen, seen + 1);
#endif
    return NULL;
}

int main(void)
{
    pthread_t a, b;
    pthread_create(&a, NULL, count_twice, NULL);
    pthread_create(&b, NULL, count_once, NULL);
    pthread_join(a, NULL);
    pthread_join(b, NULL);
    assert(hits == 3);
    return 0;
}
