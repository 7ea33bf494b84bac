/*
 * Bug: Of 50 passengers, two want one seat, and both can see that it is free.
 * Findings: assertion
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

#define PASSENGERS 50

struct seat {
    atomic_int owner;
    atomic_int tickets;
} seats[PASSENGERS];

void *book(void *arg)
{
    int id = *(int *)arg;
    struct seat *seat = &seats[id == 44 ? 5 : id];
#ifdef FIXED
    int nobody = 0;
    if (atomic_compare_exchange_strong(&seat->owner, &nobody, id + 1))
        seat->tickets++;
#else
    if (seat->owner == 0) {
        seat->owner = id + 1;
        seat->tickets++;
    }
#endif
    return NULL;
}

int main(void)
{
    pthread_t threads[PASSENGERS];
    int ids[PASSENGERS];
    for (int i = 0; i < PASSENGERS; i++) {
        ids[i] = i;
        pthread_create(&threads[i], NULL, book, &ids[i]);
    }
    for (int i = 0; i < PASSENGERS; i++)
        pthread_join(threads[i], NULL);
    for (int i = 0; i < PASSENGERS; i++)
        assert(seats[i].tickets <= 1);
    return 0;
}
