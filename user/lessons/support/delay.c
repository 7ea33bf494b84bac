/* Busy work and naps. The busy work doubles as the detector of true parallelism. */
#include "delay.h"
#include <interlock.h>

#define DAWDLE_STEPS    100
#define DAWDLES_PER_NAP 16
#define NAP             MICROSECONDS(50)

/* One preemption can disturb a spell of busy work once. This many times takes another CPU. */
#define DISTURBANCES_IN_PARALLEL 3
#define PARALLEL_SPELLS_ENOUGH   20000

static _Thread_local uint64_t random_state;
static _Alignas(64) const void *last_worker;
static _Alignas(64) long parallel_spells;

int random_below(int limit)
{
    if (random_state == 0)
        random_state = (uint64_t)thread_self() * UINT64_C(0x9e3779b97f4a7c15);
    /* Marsaglia's xorshift. */
    random_state ^= random_state << 13;
    random_state ^= random_state >> 7;
    random_state ^= random_state << 17;
    return (int)((random_state >> 32) % (uint64_t)limit);
}

void busy_work(int steps)
{
    const void *self = &random_state;
    int disturbances = 0;

    __atomic_store_n(&last_worker, self, __ATOMIC_RELAXED);
    for (int step = 0; step < steps; step++) {
        if (__atomic_load_n(&last_worker, __ATOMIC_RELAXED) != self &&
            ++disturbances <= DISTURBANCES_IN_PARALLEL)
            __atomic_store_n(&last_worker, self, __ATOMIC_RELAXED);
    }

    /* An atomic increment would be a fence, and a lost update does no harm here. */
    if (disturbances >= DISTURBANCES_IN_PARALLEL) {
        long spells = __atomic_load_n(&parallel_spells, __ATOMIC_RELAXED);
        __atomic_store_n(&parallel_spells, spells + 1, __ATOMIC_RELAXED);
    }
}

void dawdle(void)
{
    busy_work(random_below(DAWDLE_STEPS));
    if (random_below(DAWDLES_PER_NAP) == 0)
        thread_sleep(NAP);
}

bool cpus_ran_at_once(void)
{
    return __atomic_load_n(&parallel_spells, __ATOMIC_RELAXED) >= PARALLEL_SPELLS_ENOUGH;
}
