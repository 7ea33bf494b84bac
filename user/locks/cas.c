/*
 * The compare-and-swap lock: change the word from 0 to 1, if it still is 0. As with tas.c, some
 * waiter always gets a free lock, but one can lose for ever.
 */
#include "instructions.h"

static volatile int locked;

void entry_section(int self)
{
    (void)self;
    while (compare_and_swap(&locked, 0, 1) != 0)
        spin_wait();
}

void exit_section(int self)
{
    (void)self;
    locked = 0;
}

LOCK_ALGORITHM(cas, .max_threads = THREADS_MAX);
