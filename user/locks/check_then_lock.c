/*
 * Broken on purpose: each thread has a flag, and raises it once it has seen the other's down. A
 * thread that has looked but not yet raised its flag cannot be told from an idle one:
 *
 *     thread 0                thread 1
 *     reads flag[1]: false    reads flag[0]: false
 *     flag[0] = true          flag[1] = true
 *     enters                  enters
 */
#include "two_threads.h"

static volatile bool flag[2]; /* Up while a thread is inside. */

void entry_section(int self)
{
    while (flag[other(self)])
        spin_wait();
    mark_step("sees the other's flag down");
    flag[self] = true;
    mark_step("raises its flag");
}

void exit_section(int self)
{
    flag[self] = false;
}

LOCK_ALGORITHM(check_then_lock, .max_threads = 2);
