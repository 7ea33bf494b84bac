/*
 * attempts: the road to a lock from loads and stores, and how each step fails
 *
 * Every lock faces the same three trials. The first two force a schedule, by switching threads
 * wherever the lock has a mark_step or a spin_wait. The locks are in user/locks/.
 */
#include "lessons/support/delay.h"
#include "lessons/support/lesson.h"
#include "lessons/support/lockstep.h"
#include "lessons/support/occupancy.h"
#include "lessons/support/parallel.h"
#include "lessons/support/team.h"
#include "locks/locks.h"
#include <stdio.h>

#define CRITICAL_STEPS 100

/* In a forced schedule the other thread moves after each retry, so a slow host is no excuse. */
#define RETRIES_MAX 200

static int rounds = 100;
static int steps_shown = 10;
static const struct lock_algorithm *lock;

static struct occupancy section;
static int contenders; /* Threads that have rounds to go. */

static struct {
    int retries;
    int steps; /* Those after the first retry: a thread that only waits makes none. */
} since_entry;

static void end_trial(void)
{
    printf("  entries: %ld, most inside at once: %d\n", section.entries, section.most);
    if (section.overlaps > 0)
        lesson_broken("no mutual exclusion: %ld of %ld entries found the other thread inside",
                      section.overlaps, section.entries);
    section = (struct occupancy){0};
}

static void report_no_progress(void)
{
    end_trial();
    printf("  retries with no entry: %d\n", since_entry.retries);
    if (contenders == 1)
        lesson_broken("no progress: a thread waits for one that does not even want the lock");
    if (since_entry.steps >= since_entry.retries)
        lesson_broken("livelock: both threads keep giving way, and neither enters");
    lesson_broken("deadlock: each thread waits for the other, and neither gives way");
}

static void on_step(const char *what)
{
    if (since_entry.retries > 0)
        since_entry.steps++;
    lockstep_switch(what);
}

static void on_spin(void)
{
    if (++since_entry.retries == RETRIES_MAX)
        report_no_progress();
    lockstep_switch("waits");
}

static void contend_in_step(int self)
{
    lock_watch = (struct lock_watch){.on_step = on_step, .on_spin = on_spin};
    for (int round = 0; round < rounds; round++) {
        lock->enter(self);

        since_entry.retries = since_entry.steps = 0;
        lockstep_switch(occupancy_enter(&section) == 1 ? "ENTERS" : "ENTERS: both are inside");
        occupancy_leave(&section);

        lock->leave(self);
        lockstep_switch("leaves");
    }
    contenders--;
}

static void contend_freely(int self)
{
    for (int round = 0; round < rounds; round++) {
        fall_into_step();
        lock->enter(self);

        occupancy_enter(&section);
        busy_work(CRITICAL_STEPS);
        occupancy_leave(&section);

        lock->leave(self);
    }
}

static void forced_trial(int threads)
{
    contenders = threads;
    lockstep_run(threads, contend_in_step, steps_shown);
    end_trial();
}

static const struct variant variants[] = {
    {"peterson", CORRECT, "raise your flag, and offer the other the turn", &peterson_lock,
     "user/locks/peterson.c"},
    {"dekker", CORRECT, "give way, but only if it is not your turn", &dekker_lock,
     "user/locks/dekker.c"},
    {"lock-variable", BROKEN_ON_PURPOSE, "wait until the lock is free, then take it",
     &lock_variable_lock, "user/locks/lock_variable.c"},
    {"alternation", BROKEN_ON_PURPOSE, "take strict turns", &alternation_lock,
     "user/locks/alternation.c"},
    {"check-then-lock", BROKEN_ON_PURPOSE, "look at the other's flag, then raise yours",
     &check_then_lock_lock, "user/locks/check_then_lock.c"},
    {"lock-then-check", BROKEN_ON_PURPOSE, "raise your flag, then look at the other's",
     &lock_then_check_lock, "user/locks/lock_then_check.c"},
    {"deferral", BROKEN_ON_PURPOSE, "if both flags are up, give way and try again", &deferral_lock,
     "user/locks/deferral.c"},
    {0},
};

static const struct size_option sizes[] = {
    {"rounds", &rounds, 2, 1000000, "entries for each thread in each trial", 0},
    {"steps", &steps_shown, 1, 1000, "steps to show of a forced schedule", 0},
    {0},
};

int main(int argc, char **argv)
{
    static const struct lesson lesson = {
        .name = "attempts",
        .summary = "the road to a lock from loads and stores, and how each step fails",
        .variants = variants,
        .sizes = sizes,
    };
    lock = lesson_start(&lesson, argc, argv)->method;

    printf("  Trial 1: to widen any race, the threads are made to take one step each in turn.\n");
    forced_trial(2);

    printf("  Trial 2: thread 1 stays in its remainder section.\n");
    forced_trial(1);

    printf("  Trial 3: both run freely, on any CPU.\n");
    team_add("thread", 2, contend_freely);
    team_run();
    end_trial();

    lesson_held("one thread was inside at a time, and each got in, with a rival or alone");
}
