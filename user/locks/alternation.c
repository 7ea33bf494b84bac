/*
 * Broken on purpose: strict alternation. Only the thread whose turn it is may enter, so two are
 * never inside. But only that thread can pass the turn on. If it has no more use for the lock, the
 * other waits for ever at an empty critical section.
 */
#include "two_threads.h"

static volatile int turn;

void entry_section(int self)
{
    while (turn != self)
        spin_wait();
    mark_step("finds that it has the turn");
}

void exit_section(int self)
{
    turn = other(self);
}

LOCK_ALGORITHM(alternation, .max_threads = 2);
