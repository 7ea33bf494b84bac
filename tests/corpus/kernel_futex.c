/*
 * Bug: The waiter reads the word again for futex_wait, and may sleep on its final value.
 * Findings: deadlock
 * With --no-races: deadlock
 * Options: none
 */
#include <interlock.h>
#include <stdatomic.h>

atomic_uint done;

void finish(void *argument)
{
    done = 1;
    futex_wake(&done, 1);
}

int main(void)
{
    int worker = thread_create("worker", finish, NULL);
    while (done == 0) {
#ifdef FIXED
        futex_wait(&done, 0);
#else
        futex_wait(&done, done);
#endif
    }
    thread_join(worker);
    return 0;
}
