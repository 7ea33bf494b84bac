/*
 * Broken on purpose: a thread that sees the other's flag lowers its own for a moment, and tries
 * again. That ends the deadlock, but two threads that keep in step give way to each other for ever.
 * Both run and neither enters: a livelock.
 */
#include "two_threads.h"

static volatile bool flag[2]; /* Up while a thread wants to be inside, or is. */

void entry_section(int self)
{
    flag[self] = true;
    mark_step("raises its flag");
    while (flag[other(self)]) {
        mark_step("sees the other's flag up");
        flag[self] = false;
        mark_step("lowers its flag");
        spin_wait();
        flag[self] = true;
        mark_step("raises its flag");
    }
}

void exit_section(int self)
{
    flag[self] = false;
}

LOCK_ALGORITHM(deferral, .max_threads = 2);
