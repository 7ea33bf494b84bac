/*
 * A program as a student would write it, with pthreads and the library's locks.
 *
 * With no arguments it counts under each correct lock. With LOCK_THREADS and SELF it enters
 * Peterson's lock once, with those numbers.
 */
#include "locks/locks.h"
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

#define THREADS 3   /* A name that the algorithms use too. */
#define ROUNDS  300 /* Enough for the ticket lock's counters to wrap round. */

static const struct lock_algorithm *lock;
static int counter;

static void *count(void *argument)
{
    int self = *(const int *)argument;
    for (int round = 0; round < ROUNDS; round++) {
        lock->enter(self);
        int before = counter;
        if (round % 8 == 0)
            sched_yield();
        counter = before + 1;
        lock->leave(self);
    }
    return NULL;
}

static void count_under(const struct lock_algorithm *chosen)
{
    lock = chosen;
    counter = 0;
    lock_threads = lock->max_threads < THREADS ? lock->max_threads : THREADS;

    pthread_t threads[THREADS];
    int numbers[THREADS];
    int started = 0;
    for (; started < lock_threads; started++) {
        numbers[started] = started;
        pthread_create(&threads[started], NULL, count, &numbers[started]);
    }
    while (started > 0)
        pthread_join(threads[--started], NULL);
    printf("%s %d\n", lock->name, counter);
}

int main(int argc, char **argv)
{
    if (argc == 3) {
        lock_threads = atoi(argv[1]);
        peterson_lock.enter(atoi(argv[2]));
        return 0;
    }

    const struct lock_algorithm *locks[] = {
        &dekker_lock,      &peterson_lock,    &bakery_lock, &tas_lock, &ttas_lock, &cas_lock,
        &bounded_tas_lock, &bounded_cas_lock, &ticket_lock, &mcs_lock, NULL};
    for (int index = 0; locks[index]; index++)
        count_under(locks[index]);
    return 0;
}
