/*
 * Bug: A semaphore that guards a counter starts at two.
 * Findings: race assertion
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <interlock.h>

int guard;
int cars;

void enter(void *argument)
{
    semaphore_wait(guard);
    cars++;
    semaphore_signal(guard);
}

int main(void)
{
#ifdef FIXED
    guard = semaphore_create("guard", 1, 0);
#else
    guard = semaphore_create("guard", 2, 0);
#endif
    int north = thread_create("north", enter, NULL);
    int south = thread_create("south", enter, NULL);
    thread_join(north);
    thread_join(south);
    assert(cars == 2);
    return 0;
}
