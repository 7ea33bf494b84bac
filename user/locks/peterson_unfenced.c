/*
 * Broken on purpose: Peterson's lock as textbooks print it, with no fence. Its proof assumes that
 * a store is visible before the next load runs. On x86 it may still be in the CPU's store buffer:
 *
 *     thread 0                            thread 1
 *     flag[0] = true    (buffered)        flag[1] = true    (buffered)
 *     turn = 1          (buffered)        turn = 0          (buffered)
 *     reads flag[1]: false, and enters    reads flag[0]: false, and enters
 */
#include "two_threads.h"

static volatile bool flag[2]; /* Up while a thread wants to be inside, or is. */
static volatile int turn;     /* Who goes first when both flags are up. */

void entry_section(int self)
{
    flag[self] = true;
    turn = other(self);
    while (flag[other(self)] && turn == other(self))
        spin_wait();
}

void exit_section(int self)
{
    flag[self] = false;
}

LOCK_ALGORITHM(peterson_unfenced, .max_threads = 2);
