/* A meeting point for two running threads. Its meetings are also the evidence of parallelism. */
#include "parallel.h"
#include "delay.h"

#define PATIENCE_STEPS   2000
#define HEAD_START_STEPS 80
/* A thread that is preempted while it waits is met too, but that happens once in a time slice. */
#define MEETINGS_ENOUGH 5000

/* Odd while a thread waits. Each meeting adds 2, and so does each wait in vain. */
static _Alignas(64) long door;
static _Alignas(64) long waits_in_vain;

static void wait_for_partner(long ticket)
{
    for (int step = 0; step < PATIENCE_STEPS; step++) {
        if (__atomic_load_n(&door, __ATOMIC_RELAXED) != ticket)
            return;
    }
    if (__atomic_compare_exchange_n(&door, &ticket, ticket + 1, false, __ATOMIC_RELAXED,
                                    __ATOMIC_RELAXED))
        __atomic_add_fetch(&waits_in_vain, 1, __ATOMIC_RELAXED);
}

void fall_into_step(void)
{
    /* The waiter hears of its partner late, by a time that depends on the host. So the partner
     * holds back, and tries a different delay each time. */
    int delay = random_below(HEAD_START_STEPS);
    long ticket = __atomic_add_fetch(&door, 1, __ATOMIC_RELAXED);
    if (ticket % 2 == 1)
        wait_for_partner(ticket);
    else
        busy_work(delay);
}

bool cpus_ran_at_once(void)
{
    long visits = __atomic_load_n(&door, __ATOMIC_RELAXED) / 2;
    return visits - __atomic_load_n(&waits_in_vain, __ATOMIC_RELAXED) >= MEETINGS_ENOUGH;
}
