/*
 * Broken on purpose: one variable says whether the lock is taken. The test and the set are two
 * steps, and the other thread can come between them:
 *
 *     thread 0                thread 1
 *     reads locked: false     reads locked: false
 *     locked = true           locked = true
 *     enters                  enters
 */
#include "two_threads.h"

static volatile bool locked;

void entry_section(int self)
{
    (void)self;
    while (locked)
        spin_wait();
    mark_step("finds the lock free");
    locked = true;
    mark_step("takes the lock");
}

void exit_section(int self)
{
    (void)self;
    locked = false;
}

LOCK_ALGORITHM(lock_variable, .max_threads = 2);
