/*
 * therac: a one-byte counter, used as a flag, reads zero on every 256th pass
 *
 * A model of one fault in the Therac-25 radiation therapy machine. The beam must stay off until a
 * turntable is in place. On each pass, the set-up task marks a shared byte to say "check the
 * turntable", and the housekeeper task checks it only if the byte is not zero.
 */
#include "lessons/support/lesson.h"
#include "lessons/support/team.h"
#include <interlock.h>
#include <stdio.h>

#define ACCIDENTS_SHOWN 8

static int passes = 600;

/* The machine. The turntable moves one step in each pass, and is in place after the last. */

static int steps_taken;
static int treatments, accidents;

static bool turntable_in_place(void)
{
    return steps_taken == passes;
}

static void fire_beam(void)
{
    if (turntable_in_place())
        treatments++;
    else if (++accidents <= ACCIDENTS_SHOWN)
        printf("  pass %d: the beam fires with the turntable out of place\n", steps_taken);
}

/* Two tasks that take turns, and speak through shared variables. */

static uint8_t check_wanted;
static bool malfunction;
static int housekeeper_turn, set_up_turn;
static int checks_skipped;

static const struct method {
    void (*set_up)(int self);
    void (*housekeeper)(int self);
    void (*ask_for_check)(void);
} * method;

/* Broken: 255 + 1 is 0, which means "no need to check". */
static void increment_flag(void)
{
    check_wanted++;
}

static void set_flag(void)
{
    check_wanted = 1;
}

static void polling_set_up(int self)
{
    (void)self;
    for (int pass = 0; pass < passes; pass++) {
        method->ask_for_check();
        semaphore_signal(housekeeper_turn);
        semaphore_wait(set_up_turn);
        if (!malfunction)
            fire_beam();
    }
}

static void polling_housekeeper(int self)
{
    (void)self;
    for (int pass = 0; pass < passes; pass++) {
        semaphore_wait(housekeeper_turn);
        steps_taken++;
        malfunction = false;
        if (check_wanted != 0)
            malfunction = !turntable_in_place();
        else
            checks_skipped++;
        semaphore_signal(set_up_turn);
    }
}

/* A monitor needs no flag: the task that fires tests the turntable itself, under the same lock. */

static int machine, turntable_moved;

static void monitor_set_up(int self)
{
    (void)self;
    mutex_lock(machine);
    while (!turntable_in_place())
        condition_wait(turntable_moved, machine);
    fire_beam();
    mutex_unlock(machine);
}

static void monitor_housekeeper(int self)
{
    (void)self;
    for (int pass = 0; pass < passes; pass++) {
        mutex_lock(machine);
        steps_taken++;
        condition_signal(turntable_moved);
        mutex_unlock(machine);
        thread_yield(); /* So that the other task gets its chance to fire on each pass. */
    }
}

static const struct variant variants[] = {
    {"monitor", CORRECT, "the beam waits in a monitor until the turntable is in place",
     &(const struct method){monitor_set_up, monitor_housekeeper, NULL}, NULL},
    {"flag", CORRECT, "each pass sets the byte to 1",
     &(const struct method){polling_set_up, polling_housekeeper, set_flag}, NULL},
    {"overflow", BROKEN_ON_PURPOSE, "each pass adds 1 to the byte",
     &(const struct method){polling_set_up, polling_housekeeper, increment_flag}, NULL},
    {0},
};

static const struct size_option sizes[] = {
    {"passes", &passes, 1, 1000000, "passes until the turntable is in place", 0},
    {0},
};

int main(int argc, char **argv)
{
    static const struct lesson lesson = {
        .name = "therac",
        .summary = "a one-byte counter, used as a flag, reads zero on every 256th pass",
        .variants = variants,
        .sizes = sizes,
    };
    method = lesson_start(&lesson, argc, argv)->method;
    printf("  To bring on the worst case, the operator asks for the beam on every pass.\n");

    housekeeper_turn = lesson_require(semaphore_create("housekeeper_turn", 0, 0), "a semaphore");
    set_up_turn = lesson_require(semaphore_create("set_up_turn", 0, 0), "a semaphore");
    machine = lesson_require(mutex_create("machine", 0), "a mutex");
    turntable_moved = lesson_require(condition_create("turntable_moved"), "a condition");

    thread_set_affinity(0, UINT32_C(1) << cpu_current()); /* The real machine had one CPU. */
    team_add("set-up", 1, method->set_up);
    team_add("housekeeper", 1, method->housekeeper);
    team_run();

    printf("  checks skipped: %d\n", checks_skipped);
    printf("  beams with the turntable out of place: %d\n", accidents);
    printf("  beams with the turntable in place: %d\n", treatments);

    if (accidents > 0)
        lesson_broken("the beam fired early on %d of %d passes, and the byte read zero on %d",
                      accidents, passes, checks_skipped);
    if (treatments != 1)
        lesson_broken("the patient was to get one treatment, and got %d", treatments);
    lesson_held("the beam fired once, and only when the turntable was in place");
}
