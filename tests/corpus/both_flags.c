/*
 * Bug: Both threads raise their flags, and each spins until the other's falls.
 * Findings: livelock
 * With --no-races: livelock
 * Options: none
 */
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>

atomic_int wants[2];
atomic_int turn;
int visits;

void *visit(void *arg)
{
    int self = (int)(intptr_t)arg, other = 1 - self;
    wants[self] = 1;
#ifdef FIXED
    turn = other;
    while (wants[other] && turn == other)
        continue;
#else
    while (wants[other])
        continue;
#endif
    visits++;
    wants[self] = 0;
    return NULL;
}

int main(void)
{
    pthread_t a, b;
    pthread_create(&a, NULL, visit, (void *)0);
    pthread_create(&b, NULL, visit, (void *)1);
    pthread_join(a, NULL);
    pthread_join(b, NULL);
    assert(visits == 2);
    return 0;
}
