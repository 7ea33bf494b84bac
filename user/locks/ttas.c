/*
 * The test-and-test-and-set lock. A test-and-set is a write even when it fails, and takes the cache
 * line from every other CPU. So a waiter only reads, from its own cache, until the lock looks free.
 * It is no fairer than tas.c.
 */
#include "instructions.h"

static volatile bool locked;

void entry_section(int self)
{
    (void)self;
    do {
        while (locked)
            spin_wait();
    } while (test_and_set(&locked));
}

void exit_section(int self)
{
    (void)self;
    locked = false;
}

LOCK_ALGORITHM(ttas, .max_threads = THREADS_MAX);
