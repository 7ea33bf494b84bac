/*
 * Compare-and-swap with bounded waiting: bounded_tas.c with the other instruction. A waiter gets in
 * by finding the lock free, or by having its `waiting` flag cleared by the thread that leaves.
 */
#include "bounded.h"

static volatile int locked;
static volatile bool waiting[THREADS_MAX];

void entry_section(int self)
{
    waiting[self] = true;
    while (waiting[self] && compare_and_swap(&locked, 0, 1) != 0)
        spin_wait();
    waiting[self] = false;
}

void exit_section(int self)
{
    int next = next_waiter(waiting, self);
    if (next == self)
        locked = 0;
    else
        waiting[next] = false; /* The lock stays taken, and is now theirs. */
}

LOCK_ALGORITHM(bounded_cas, .max_threads = THREADS_MAX);
