/*
 * bakery: Lamport's lock for N threads, from loads and stores alone
 *
 * Customers come to a counter again and again. Whoever is being served checks that nobody else
 * is, and that nobody who waits has a better ticket. The locks are in user/locks/.
 */
#include "lessons/support/delay.h"
#include "lessons/support/lesson.h"
#include "lessons/support/occupancy.h"
#include "lessons/support/parallel.h"
#include "lessons/support/team.h"
#include "locks/locks.h"
#include <interlock.h>
#include <stdio.h>

#define CRITICAL_STEPS 500

/* The fewest tickets that the lock reads. With only a few, choosing is over too soon to race. */
#define SCAN_MIN 32

static int threads = 4;
static int rounds = 250;
static const struct lock_algorithm *lock;

static struct occupancy counter;
static long out_of_turn;
static long ties;

static void check_tickets(int self)
{
    unsigned long mine = lock->tickets[self];
    for (int other = 0; other < threads; other++) {
        unsigned long theirs = lock->tickets[other];
        if (other == self || theirs == 0 || theirs > mine)
            continue;
        bool won_tie = theirs == mine && self < other;
        __atomic_add_fetch(won_tie ? &ties : &out_of_turn, 1, __ATOMIC_RELAXED);
    }
}

/* With the tickets in this CPU's cache, the lock's loads are fast enough to pass its stores. */
static void glance_at_tickets(void)
{
    for (int other = 0; other < threads; other++)
        (void)lock->tickets[other];
}

static void customer(int self)
{
    for (int round = 0; round < rounds; round++) {
        fall_into_step();
        glance_at_tickets();
        lock->enter(self);

        occupancy_enter(&counter);
        busy_work(CRITICAL_STEPS);
        check_tickets(self);
        occupancy_leave(&counter);

        lock->leave(self);

        thread_yield(); /* Better to lose the CPU here than while holding a ticket. */
    }
}

static const struct variant variants[] = {
    {"fenced", CORRECT, "take a ticket, and wait for every lower one", &bakery_lock,
     "user/locks/bakery.c"},
    {"unfenced", BROKEN_ON_PURPOSE, "no fences, so a load can pass an earlier store",
     &bakery_unfenced_lock, "user/locks/bakery_unfenced.c"},
    {"no-choosing", BROKEN_ON_PURPOSE, "nobody waits for a thread that is choosing its ticket",
     &bakery_no_choosing_lock, "user/locks/bakery_no_choosing.c"},
    {0},
};

static const struct size_option sizes[] = {
    {"threads", &threads, 2, LOCK_THREADS_MAX, "customers", 0},
    {"rounds", &rounds, 1, 1000000, "entries for each", 0},
    {0},
};

int main(int argc, char **argv)
{
    static const struct lesson lesson = {
        .name = "bakery",
        .summary = "Lamport's lock for N threads, from loads and stores alone",
        .variants = variants,
        .sizes = sizes,
    };
    lock = lesson_start(&lesson, argc, argv)->method;
    lock_threads = threads > SCAN_MIN ? threads : SCAN_MIN;
    printf("  To widen any race, threads on different CPUs try to arrive together.\n");

    do {
        team_add("customer", threads, customer);
        team_run();
    } while (counter.overlaps == 0 && lesson_try_again());

    printf("  entries: %ld\n", counter.entries);
    printf("  most inside at once: %d\n", counter.most);
    printf("  served out of turn: %ld\n", out_of_turn);
    printf("  equal tickets, settled by id: %ld\n", ties);

    if (counter.overlaps > 0)
        lesson_broken("%ld of %ld entries found another thread in the critical section",
                      counter.overlaps, counter.entries);
    if (out_of_turn > 0)
        lesson_broken("a thread entered ahead of a better ticket");
    lesson_excuse_if_serial();
    lesson_held("one thread was inside at a time, in the order of the tickets");
}
