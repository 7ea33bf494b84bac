/* The search for a successor, for both bounded-waiting locks. */
#ifndef LOCKS_BOUNDED_H
#define LOCKS_BOUNDED_H

#include "instructions.h"

/* The first waiting thread after `self`, round the circle of ids, or `self` if there is none. */
static inline int next_waiter(const volatile bool waiting[], int self)
{
    int next = (self + 1) % THREADS;
    while (next != self && !waiting[next])
        next = (next + 1) % THREADS;
    return next;
}

#endif
