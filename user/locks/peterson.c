/*
 * Peterson's lock for two threads. Each raises its flag and then offers the other the turn. If both
 * want to enter, the one that offered last waits, and it is passed at most once.
 */
#include "two_threads.h"

static volatile bool flag[2]; /* Up while a thread wants to be inside, or is. */
static volatile int turn;     /* Who goes first when both flags are up. */

void entry_section(int self)
{
    flag[self] = true;
    mark_step("raises its flag");
    turn = other(self);
    fence(); /* The later of us will see the other's stores. Pairs with itself in the other. */
    mark_step("gives the turn away");
    while (flag[other(self)] && turn == other(self))
        spin_wait();
}

void exit_section(int self)
{
    flag[self] = false;
}

LOCK_ALGORITHM(peterson, .max_threads = 2);
