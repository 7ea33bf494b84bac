/*
 * Dekker's lock, the first correct one for two threads. It is deferral with a referee: when both
 * flags are up, only the thread without the turn gives way. Nobody starves. But while that thread's
 * flag is down, the other may enter any number of times, so waiting is not bounded.
 */
#include "two_threads.h"

static volatile bool flag[2]; /* Up while a thread wants to be inside, or is. */
static volatile int turn;     /* Who may insist when both flags are up. */

void entry_section(int self)
{
    flag[self] = true;
    fence(); /* One of us will see the other's flag. Pairs with either fence in the other. */
    mark_step("raises its flag");
    while (flag[other(self)]) {
        if (turn == self) {
            spin_wait();
        } else {
            flag[self] = false;
            mark_step("lowers its flag");
            while (turn != self)
                spin_wait();
            flag[self] = true;
            fence(); /* As above. */
            mark_step("raises its flag");
        }
    }
}

void exit_section(int self)
{
    turn = other(self);
    flag[self] = false;
}

LOCK_ALGORITHM(dekker, .max_threads = 2);
