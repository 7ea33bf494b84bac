/*
 * The ticket lock: a bakery whose tickets come from one atomic instruction, so that no two are
 * equal. Threads enter in the order of their tickets. If the next in line is not running, all wait.
 */
#include "instructions.h"

/* They wrap round, which is harmless while there are more values than threads. */
static volatile unsigned char next_ticket;
static volatile unsigned char now_serving;
_Static_assert(THREADS_MAX <= 256, "two waiters could hold the same ticket");

void entry_section(int self)
{
    (void)self;
    unsigned char ticket = fetch_and_add(&next_ticket, 1);
    while (now_serving != ticket)
        spin_wait();
}

void exit_section(int self)
{
    (void)self;
    now_serving = now_serving + 1; /* Only the holder writes it. */
}

LOCK_ALGORITHM(ticket, .max_threads = THREADS_MAX);
