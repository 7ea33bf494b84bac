/* A latch on a futex. Once open, it costs one load. */
#include "latch.h"
#include <interlock.h>

void latch_arrive(struct latch *latch)
{
    if (__atomic_load_n(&latch->missing, __ATOMIC_RELAXED) > 0 &&
        __atomic_sub_fetch(&latch->missing, 1, __ATOMIC_RELEASE) == 0)
        futex_wake(&latch->missing, PROCESS_THREADS_MAX);
}

void latch_wait(struct latch *latch)
{
    int missing;
    /* The acquire pairs with the release in latch_arrive. */
    while ((missing = __atomic_load_n(&latch->missing, __ATOMIC_ACQUIRE)) > 0)
        futex_wait(&latch->missing, (uint32_t)missing);
}
