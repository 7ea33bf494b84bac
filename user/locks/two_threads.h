/* What an algorithm for exactly two threads, 0 and 1, includes in place of algorithm.h. */
#ifndef LOCKS_TWO_THREADS_H
#define LOCKS_TWO_THREADS_H

#if defined(THREADS) && THREADS != 2
#error "this algorithm is for two threads; bakery.c and the spinlocks serve any number"
#endif

#include "algorithm.h"

static inline int other(int self)
{
    return 1 - self;
}

#endif
