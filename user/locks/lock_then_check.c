/*
 * Broken on purpose: a thread raises its flag first and looks afterwards. If memory keeps that
 * order, two are never inside. But neither ever gives way, so they can deadlock:
 *
 *     thread 0                thread 1
 *     flag[0] = true          flag[1] = true
 *     waits for flag[1]       waits for flag[0]
 */
#include "two_threads.h"

static volatile bool flag[2]; /* Up while a thread wants to be inside, or is. */

void entry_section(int self)
{
    flag[self] = true;
    mark_step("raises its flag");
    while (flag[other(self)])
        spin_wait();
}

void exit_section(int self)
{
    flag[self] = false;
}

LOCK_ALGORITHM(lock_then_check, .max_threads = 2);
