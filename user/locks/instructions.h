/*
 * The hardware's atomic instructions, under the textbook's names. Each reads a word and writes it
 * in one step, and gives the value that it read. On x86 each is a fence as well.
 *
 * A lock built on them is freed by a plain store, as x86 never lets a store pass an earlier load or
 * store. Other CPUs would need a fence there.
 */
#ifndef LOCKS_INSTRUCTIONS_H
#define LOCKS_INSTRUCTIONS_H

#include "algorithm.h"

/* xchg */
#define fetch_and_store(word, value)                                                               \
    (count_atomic(), __atomic_exchange_n(word, value, __ATOMIC_SEQ_CST))
#define test_and_set(word) fetch_and_store(word, true)

/* lock xadd */
#define fetch_and_add(word, amount)                                                                \
    (count_atomic(), __atomic_fetch_add(word, amount, __ATOMIC_SEQ_CST))

/* lock cmpxchg. The word changes only if it was `expected`. */
#define compare_and_swap(word, expected, value)                                                    \
    (count_atomic(), __sync_val_compare_and_swap(word, expected, value))

#endif
