/*
 * Broken on purpose: Dekker's lock as textbooks print it, with no fences. It is correct if a store
 * is visible before the next load runs. On x86 both raised flags may still be in the store buffers
 * when the threads look, and then both enter.
 */
#include "two_threads.h"

static volatile bool flag[2]; /* Up while a thread wants to be inside, or is. */
static volatile int turn;     /* Who may insist when both flags are up. */

void entry_section(int self)
{
    flag[self] = true;
    while (flag[other(self)]) {
        if (turn == self) {
            spin_wait();
        } else {
            flag[self] = false;
            while (turn != self)
                spin_wait();
            flag[self] = true;
        }
    }
}

void exit_section(int self)
{
    turn = other(self);
    flag[self] = false;
}

LOCK_ALGORITHM(dekker_unfenced, .max_threads = 2);
