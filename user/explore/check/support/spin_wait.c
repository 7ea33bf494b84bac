/*
 * One turn of a spin loop, in place of user/locks/spin_wait.c. That one counts its turns, and a
 * thread that counts is never seen to repeat a state.
 */
#include "locks/locks.h"

void spin_wait(void)
{
    if (lock_watch.on_spin)
        lock_watch.on_spin();
}
