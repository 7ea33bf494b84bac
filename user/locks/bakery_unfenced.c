/*
 * Broken on purpose: the bakery lock as textbooks print it, with no fences. Its proof assumes that
 * a store is visible before the next load runs. On x86 it may still be in the CPU's store buffer:
 *
 *     thread 0                              thread 1
 *     choosing[0] = true    (buffered)      number[1] = 1    (buffered)
 *     reads number[1]: 0                    reads choosing[0]: false
 *     number[0] = 1                         reads number[0]: 0, and enters
 *     wins the tie, and enters
 */
#include "bakery.h"

static volatile bool choosing[THREADS_MAX];
static volatile unsigned long number[THREADS_MAX];

void entry_section(int self)
{
    choosing[self] = true;
    number[self] = 1 + maximum(number);
    choosing[self] = false;

    for (int other = 0; other < THREADS; other++) {
        while (choosing[other])
            spin_wait();
        while (is_ahead(number, other, self))
            spin_wait();
    }
}

void exit_section(int self)
{
    number[self] = 0;
}

LOCK_ALGORITHM(bakery_unfenced, .max_threads = THREADS_MAX, .tickets = number);
