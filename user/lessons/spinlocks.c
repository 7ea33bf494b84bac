/*
 * spinlocks: seven locks from atomic instructions, with their cost and their fairness
 *
 * Each lock gets the same work. A thread's wait counts from its first spin: before that the lock
 * may not know of it, and owes it nothing. The locks are in user/locks/.
 */
#include "lessons/support/delay.h"
#include "lessons/support/lesson.h"
#include "lessons/support/occupancy.h"
#include "lessons/support/team.h"
#include "locks/locks.h"
#include <interlock.h>
#include <stdio.h>
#include <stdlib.h>

#define CRITICAL_STEPS   200
#define ROUNDS_PER_YIELD 4
#define SAMPLES_MAX      256
#define NOT_WAITING      (-1)

struct spinlock {
    const struct lock_algorithm *algorithm;
    bool promises_bound;
};

static int threads = 4;
static int rounds = 50;
static const struct lock_algorithm *lock;

static struct occupancy section;
static _Thread_local long entries_at_first_spin;

/* Guarded by the lock under test. */
static struct measurements {
    long atomic_operations;
    long most_overtaken;
    int64_t last_exit;
    int64_t hand_overs[SAMPLES_MAX]; /* From one thread's exit to the entry of one that waited. */
    int samples;
} measured;

static void on_spin(void)
{
    if (entries_at_first_spin == NOT_WAITING)
        entries_at_first_spin = __atomic_load_n(&section.entries, __ATOMIC_RELAXED);
}

static void record_wait(void)
{
    long overtaken = __atomic_load_n(&section.entries, __ATOMIC_RELAXED) - entries_at_first_spin;
    if (overtaken > measured.most_overtaken)
        measured.most_overtaken = overtaken;

    int sample = measured.samples;
    if (sample < SAMPLES_MAX) {
        measured.hand_overs[sample] = clock_now() - measured.last_exit;
        measured.samples = sample + 1;
    }
}

static void contend(int self)
{
    lock_watch.on_spin = on_spin;
    for (int round = 0; round < rounds; round++) {
        entries_at_first_spin = NOT_WAITING;
        lock->enter(self);
        if (entries_at_first_spin != NOT_WAITING)
            record_wait();

        occupancy_enter(&section);
        busy_work(CRITICAL_STEPS);
        if (round % ROUNDS_PER_YIELD == 0)
            thread_yield();
        occupancy_leave(&section);

        measured.last_exit = clock_now();
        lock->leave(self);
    }
    /* Atomic, as the lock is no longer ours. */
    __atomic_add_fetch(&measured.atomic_operations, lock_watch.atomic_operations, __ATOMIC_RELAXED);
}

static int compare_times(const void *first, const void *second)
{
    int64_t difference = *(const int64_t *)first - *(const int64_t *)second;
    return (difference > 0) - (difference < 0);
}

static void measure(const struct variant *variant)
{
    const struct spinlock *spinlock = variant->method;
    lock = spinlock->algorithm;
    section = (struct occupancy){0};
    measured = (struct measurements){0};
    team_add("thread", threads, contend);
    team_run();

    char median[24] = "no waits";
    qsort(measured.hand_overs, (size_t)measured.samples, sizeof(int64_t), compare_times);
    if (measured.samples > 0)
        snprintf(median, sizeof median, "%ld ns", measured.hand_overs[measured.samples / 2]);
    printf("  %-12s %7ld %17s %14.1f %15ld  %s\n", variant->name, section.entries, median,
           (double)measured.atomic_operations / (double)section.entries, measured.most_overtaken,
           spinlock->promises_bound ? "bounded" : "no bound");

    if (section.overlaps > 0)
        lesson_broken("%s let a thread in beside another %ld times", variant->name,
                      section.overlaps);
    if (spinlock->promises_bound && measured.most_overtaken >= threads)
        lesson_broken("%s let a waiter be overtaken more than %d times", variant->name,
                      threads - 1);
}

#define UNBOUNDED(NAME) &(const struct spinlock){&NAME##_lock, false}, "user/locks/" #NAME ".c"
#define BOUNDED(NAME)   &(const struct spinlock){&NAME##_lock, true}, "user/locks/" #NAME ".c"

static const struct variant variants[] = {
    {"all", CORRECT, "each lock in turn", NULL, NULL},
    {"tas", CORRECT, "test-and-set until it works", UNBOUNDED(tas)},
    {"ttas", CORRECT, "read until the lock looks free, then test-and-set", UNBOUNDED(ttas)},
    {"cas", CORRECT, "compare-and-swap until it works", UNBOUNDED(cas)},
    {"bounded-tas", CORRECT, "test-and-set, handed on round the waiters", BOUNDED(bounded_tas)},
    {"bounded-cas", CORRECT, "compare-and-swap, handed on round the waiters", BOUNDED(bounded_cas)},
    {"ticket", CORRECT, "take a number with fetch-and-add", BOUNDED(ticket)},
    {"mcs", CORRECT, "join a queue, and spin on your own node", BOUNDED(mcs)},
    {0},
};

static const struct size_option sizes[] = {
    {"threads", &threads, 2, LOCK_THREADS_MAX, "threads that want the lock", 0},
    {"rounds", &rounds, 1, 1000000, "entries for each", 0},
    {0},
};

int main(int argc, char **argv)
{
    static const struct lesson lesson = {
        .name = "spinlocks",
        .summary = "seven locks from atomic instructions, with their cost and their fairness",
        .variants = variants,
        .sizes = sizes,
    };
    const struct variant *chosen = lesson_start(&lesson, argc, argv);
    lock_threads = threads;
    printf("  So that waiters gather even on one CPU, the holder sometimes yields.\n");
    printf("  lock         entries  median hand-over  atomics/entry  most overtaken  waiting\n");

    for (const struct variant *variant = variants; variant->name; variant++) {
        if (variant->method && (variant == chosen || !chosen->method))
            measure(variant);
    }

    const struct spinlock *only = chosen->method;
    if (only && !only->promises_bound)
        lesson_held("one thread was inside at a time, but nothing limits the overtaking");
    lesson_held(
        "one thread was inside at a time, and bounded waiting kept overtaking to %d or less",
        threads - 1);
}
