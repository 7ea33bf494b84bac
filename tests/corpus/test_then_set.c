/*
 * Bug: A home-made spinlock tests its plain flag and sets it in two steps.
 * Findings: race assertion
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <pthread.h>
#include <sched.h>

int next_ticket;
#ifdef FIXED
int locked;

void acquire(void)
{
    while (__sync_lock_test_and_set(&locked, 1))
        sched_yield();
}

void release(void)
{
    __sync_lock_release(&locked);
}
#else
volatile int locked;

void acquire(void)
{
    while (locked)
        continue;
    locked = 1;
}

void release(void)
{
    locked = 0;
}
#endif

void *take_ticket(void *result)
{
    acquire();
    *(int *)result = next_ticket++;
    release();
    return NULL;
}

int main(void)
{
    pthread_t a, b;
    int first, second;
    pthread_create(&a, NULL, take_ticket, &first);
    pthread_create(&b, NULL, take_ticket, &second);
    pthread_join(a, NULL);
    pthread_join(b, NULL);
    assert(first != second);
    return 0;
}
