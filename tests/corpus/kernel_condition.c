/*
 * Bug: The mutex is let go between the test and the wait, so the signal can be lost.
 * Findings: deadlock
 * With --no-races: deadlock
 * Options: none
 */
#include <interlock.h>
#include <stdio.h>

int lock, opened;
int is_open;

void open_gate(void *argument)
{
    mutex_lock(lock);
    is_open = 1;
    condition_signal(opened);
    mutex_unlock(lock);
}

int main(void)
{
    lock = mutex_create("lock", 0);
    opened = condition_create("opened");
    int keeper = thread_create("keeper", open_gate, NULL);
    mutex_lock(lock);
    while (!is_open) {
#ifndef FIXED
        mutex_unlock(lock);
        puts("waiting at the gate");
        mutex_lock(lock);
#endif
        condition_wait(opened, lock);
    }
    mutex_unlock(lock);
    thread_join(keeper);
    return 0;
}
