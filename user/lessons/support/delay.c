/* Random numbers, busy work and naps. */
#include "delay.h"
#include <interlock.h>

#define DAWDLE_STEPS    100
#define DAWDLES_PER_NAP 16
#define NAP             MICROSECONDS(50)

static _Thread_local uint64_t random_state;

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
    for (volatile int step = 0; step < steps; step++)
        continue;
}

void dawdle(void)
{
    busy_work(random_below(DAWDLE_STEPS));
    if (random_below(DAWDLES_PER_NAP) == 0)
        thread_sleep(NAP);
}
