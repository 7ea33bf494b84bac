/*
 * The test-and-set lock: lock_variable.c with its test and its set made one step. Some waiter
 * always gets a free lock, but nothing says which, so one can lose for ever.
 */
#include "instructions.h"

static volatile bool locked;

void entry_section(int self)
{
    (void)self;
    while (test_and_set(&locked))
        spin_wait();
}

void exit_section(int self)
{
    (void)self;
    locked = false;
}

LOCK_ALGORITHM(tas, .max_threads = THREADS_MAX);
