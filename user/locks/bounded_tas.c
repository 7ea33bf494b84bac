/*
 * Test-and-set with bounded waiting. A thread that leaves does not free the lock if anyone waits:
 * it hands it to the next waiter round the circle of ids. So a waiter is passed at most
 * THREADS - 1 times.
 */
#include "bounded.h"

static volatile bool locked;
static volatile bool waiting[THREADS_MAX];

void entry_section(int self)
{
    waiting[self] = true;
    while (waiting[self] && test_and_set(&locked))
        spin_wait();
    waiting[self] = false;
}

void exit_section(int self)
{
    int next = next_waiter(waiting, self);
    if (next == self)
        locked = false;
    else
        waiting[next] = false; /* The lock stays taken, and is now theirs. */
}

LOCK_ALGORITHM(bounded_tas, .max_threads = THREADS_MAX);
