/*
 * Bug: Peterson's lock with release stores lets a load pass a store that is still buffered.
 * Findings: race assertion
 * With --no-races: assertion
 * Options: --memory tso
 */
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

#ifdef FIXED
#define STORE memory_order_seq_cst
#define LOAD  memory_order_seq_cst
#else
#define STORE memory_order_release
#define LOAD  memory_order_acquire
#endif

atomic_int flag[2], turn;
int counter;

void *process(void *arg)
{
    int i = *(int *)arg, j = 1 - i;
    atomic_store_explicit(&flag[i], 1, STORE);
    atomic_store_explicit(&turn, j, STORE);
    while (atomic_load_explicit(&flag[j], LOAD) && atomic_load_explicit(&turn, LOAD) == j)
        continue;
    counter++;
    atomic_store_explicit(&flag[i], 0, STORE);
    return NULL;
}

int main(void)
{
    pthread_t p0, p1;
    int zero = 0, one = 1;
    pthread_create(&p0, NULL, process, &zero);
    pthread_create(&p1, NULL, process, &one);
    pthread_join(p0, NULL);
    pthread_join(p1, NULL);
    assert(counter == 2);
    return 0;
}
