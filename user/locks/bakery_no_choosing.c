/*
 * Broken on purpose: the bakery lock without its `choosing` flags. A thread that has worked out its
 * ticket, but not yet stored it, looks like one that is not interested:
 *
 *     thread 0                      thread 1
 *     finds the maximum: 0          finds the maximum: 0
 *                                   number[1] = 1
 *                                   reads number[0]: 0, and enters
 *     number[0] = 1
 *     wins the tie, and enters
 */
#include "bakery.h"

static volatile unsigned long number[THREADS_MAX];

void entry_section(int self)
{
    number[self] = 1 + maximum(number);
    fence(); /* So that the store buffer is not to blame. Pairs with itself in other threads. */

    for (int other = 0; other < THREADS; other++) {
        while (is_ahead(number, other, self))
            spin_wait();
    }
}

void exit_section(int self)
{
    number[self] = 0;
}

LOCK_ALGORITHM(bakery_no_choosing, .max_threads = THREADS_MAX, .tickets = number);
