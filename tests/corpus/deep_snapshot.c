/*
 * Bug: A snapshot is trusted if the limit reads the same twice; three preemptions fool it.
 * Findings: assertion
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

/* At every moment, spent <= limit. */
atomic_int limit = 10, spent = 10;
atomic_int version;

void *borrow_and_repay(void *arg)
{
    version++;
    limit = 20;
    spent = 20;
    spent = 10;
    limit = 10;
    version++;
    return NULL;
}

void *audit(void *arg)
{
#ifdef FIXED
    int before = version;
#endif
    int seen_limit = limit;
    int seen_spent = spent;
#ifdef FIXED
    bool steady = before % 2 == 0 && version == before;
#else
    bool steady = limit == seen_limit;
#endif
    if (steady)
        assert(seen_spent <= seen_limit);
    return NULL;
}

int main(void)
{
    pthread_t a, b;
    pthread_create(&a, NULL, borrow_and_repay, NULL);
    pthread_create(&b, NULL, audit, NULL);
    pthread_join(a, NULL);
    pthread_join(b, NULL);
    return 0;
}
