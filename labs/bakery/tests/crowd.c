/*
 * The judge runs out of states with more than three threads. So here one thread stays in the
 * critical section of a lock for many, and the search has only to see that another stays out.
 */
#include "scenario.h"

#ifndef THREADS
#define THREADS 8
#endif

void entry_section(int self);
void exit_section(int self);

static void come_late(void *self)
{
    entry_section((int)(intptr_t)self);
    assert(!"a second thread is in the critical section");
}

static void keep_out(int inside, intptr_t outside)
{
    for (int self = 0; self < THREADS; self++) {
        entry_section(self);
        exit_section(self);
    }
    entry_section(inside);
    started(thread_create("latecomer", come_late, (void *)outside));
    thread_sleep(BRIEF);
}

SCENARIO(the_last_keeps_the_first_out)
{
    keep_out(THREADS - 1, 0);
}

SCENARIO(the_first_keeps_the_last_out)
{
    keep_out(0, THREADS - 1);
}
