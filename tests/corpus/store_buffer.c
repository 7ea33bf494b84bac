/*
 * Bug: Each thread stores and then loads with no fence, so both can read zero.
 * Findings: assertion
 * With --no-races: assertion
 * Options: --memory tso
 */
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

atomic_int stored[2];
int seen[2];

void *store_then_load(void *arg)
{
    long self = (long)arg;
    atomic_store_explicit(&stored[self], 1, memory_order_relaxed);
#ifdef FIXED
    atomic_thread_fence(memory_order_seq_cst);
#endif
    seen[self] = atomic_load_explicit(&stored[1 - self], memory_order_relaxed);
    return NULL;
}

int main(void)
{
    pthread_t a, b;
    pthread_create(&a, NULL, store_then_load, (void *)0);
    pthread_create(&b, NULL, store_then_load, (void *)1);
    pthread_join(a, NULL);
    pthread_join(b, NULL);
    assert(seen[0] == 1 || seen[1] == 1);
    return 0;
}
