/*
 * Lamport's bakery lock: mutual exclusion for any number of threads from loads and stores alone.
 * A thread takes a ticket above all that it can see, and waits for every lower one. Two threads
 * that choose at once may get the same ticket, and then the lower id goes first.
 */
#include "bakery.h"

static volatile bool choosing[THREADS_MAX];
static volatile unsigned long number[THREADS_MAX]; /* 0: not interested. */

void entry_section(int self)
{
    choosing[self] = true;
    fence(); /* Whoever's ticket we miss below will see us choosing. Pairs with the next fence. */
    number[self] = 1 + maximum(number);
    choosing[self] = false;
    fence(); /* Whoever we do not see choosing will see our ticket. */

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

LOCK_ALGORITHM(bakery, .max_threads = THREADS_MAX, .tickets = number);
