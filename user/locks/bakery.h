/* The two pieces of notation in Lamport's bakery algorithm, for it and its broken variants. */
#ifndef LOCKS_BAKERY_H
#define LOCKS_BAKERY_H

#include "algorithm.h"

/* max(number[0], ..., number[THREADS - 1]), read one at a time. */
static inline unsigned long maximum(const volatile unsigned long number[])
{
    unsigned long highest = 0;
    for (int thread = 0; thread < THREADS; thread++) {
        unsigned long ticket = number[thread];
        if (ticket > highest)
            highest = ticket;
    }
    return highest;
}

/* number[other] != 0 && (number[other], other) < (number[self], self) */
static inline bool is_ahead(const volatile unsigned long number[], int other, int self)
{
    unsigned long theirs = number[other];
    unsigned long mine = number[self];
    return theirs != 0 && (theirs < mine || (theirs == mine && other < self));
}

#endif
