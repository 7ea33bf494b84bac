/*
 * semaphores: at most K inside, A before B, and ways to get them wrong
 *
 * Trains pass through a station that has a few tracks. A semaphore counts the free ones.
 */
#include "lessons/support/latch.h"
#include "lessons/support/lesson.h"
#include "lessons/support/occupancy.h"
#include "lessons/support/stage.h"
#include "lessons/support/team.h"
#include <interlock.h>
#include <stdio.h>
#include <string.h>

#define HOLD_UP MILLISECONDS(30)

static int trains = 6;
static int tracks = 2;
static int rounds = 40;

/* The kernel's semaphore. Its waiters sleep. */

static int free_tracks;

static void sleeping_wait(void)
{
    semaphore_wait(free_tracks);
}

static void sleeping_signal(void)
{
    semaphore_signal(free_tracks);
}

/* A semaphore of our own, whose waiters spin. Even `value--` is atomic, but that is not enough. */

static _Atomic int value;
static int guard;

static bool test_and_decrement(void)
{
    if (value <= 0)
        return false;
    thread_yield();
    value--;
    return true;
}

static void spinning_wait(void)
{
    for (bool taken = false; !taken; thread_yield()) {
        mutex_lock(guard);
        taken = test_and_decrement();
        mutex_unlock(guard);
    }
}

/* Broken: several threads can pass the test on the strength of one unit. */
static void unguarded_wait(void)
{
    while (!test_and_decrement())
        thread_yield();
}

static void spinning_signal(void)
{
    value++;
}

/* At most K inside. */

static const struct method {
    void (*show)(void);
    void (*arrive)(void);
    void (*depart)(void);
} * method;

static struct occupancy station;
static struct latch station_full;

static void train(int self)
{
    (void)self;
    for (int round = 0; round < rounds; round++) {
        method->arrive();
        occupancy_enter(&station);
        latch_arrive(&station_full);
        latch_wait(&station_full);
        thread_yield();
        occupancy_leave(&station);
        method->depart();
    }
}

static void run_trains(void)
{
    printf("  To widen any race, the first trains stay until the tracks are full, and all yield\n"
           "  in the station%s.\n",
           method->depart == spinning_signal ? " and between testing the value and lowering it"
                                             : "");
    station_full.missing = tracks < trains ? tracks : trains;
    do {
        team_add("train", trains, train);
        team_run();
    } while (station.most <= tracks && lesson_try_again());

    printf("  passages: %ld\n  most in the station: %d\n", station.entries, station.most);
    if (station.most > tracks)
        lesson_broken("%d trains were in a station with room for %d", station.most, tracks);
}

static void show_trains(void)
{
    run_trains();
    lesson_held("a semaphore that starts at %d let in no more than that at once", tracks);
}

/* Spinning against sleeping. */

static void late_train(void *argument)
{
    const struct method *way = argument;
    way->arrive();
}

static long cpu_microseconds(int thread)
{
    struct thread_info info;
    lesson_require(thread_get_info(thread, &info), "a measurement");
    return info.cpu_time / MICROSECONDS(1);
}

/* Keeps a train out of a full station for a while, and gives the CPU time that it used then. */
static long cost_of_waiting(struct method way)
{
    for (int track = 0; track < tracks; track++)
        way.arrive();
    int thread = lesson_require(thread_create("late train", late_train, &way), "a train");
    bool sleeps = way.arrive == sleeping_wait;
    if (sleeps)
        stage_await_sleep(thread);

    long before = cpu_microseconds(thread);
    do
        thread_sleep(HOLD_UP);
    while (!sleeps && cpu_microseconds(thread) == before); /* It may have had no CPU yet. */
    long used = cpu_microseconds(thread) - before;

    way.depart();
    thread_join(thread);
    return used;
}

static void show_busy_wait(void)
{
    run_trains();
    long spinning = cost_of_waiting(*method);
    long sleeping = cost_of_waiting((struct method){NULL, sleeping_wait, sleeping_signal});
    printf("  Now a train is kept waiting for %ld ms or more.\n", HOLD_UP / MILLISECONDS(1));
    printf("  CPU time spinning: %ld us\n  CPU time sleeping: %ld us\n", spinning, sleeping);
    if (sleeping > 0)
        lesson_broken("a sleeping waiter used the CPU");
    lesson_held("a spinning semaphore keeps the limit too, but its waiters use up the CPU");
}

/* A before B, with a semaphore that starts at 0. */

static int a_is_done;
static char steps[3];
static _Atomic int step_count;

static void thread_a(void *unused)
{
    (void)unused;
    steps[step_count++] = 'A';
    semaphore_signal(a_is_done);
}

static void thread_b(void *unused)
{
    (void)unused;
    semaphore_wait(a_is_done);
    steps[step_count++] = 'B';
}

static void start_in_order(const char *name, void (*early)(void *), void (*late)(void *))
{
    step_count = 0;
    int first = stage_arrival("early", early, NULL);
    int units = semaphore_value(a_is_done);
    thread_join(stage_arrival("late", late, NULL));
    thread_join(first);

    printf("  %s comes first and leaves the value at %d; the steps run as %s\n", name, units,
           steps);
    if (strcmp(steps, "AB") != 0)
        lesson_broken("B ran before A");
}

static void show_ordering(void)
{
    a_is_done = lesson_require(semaphore_create("a_is_done", 0, 0), "a_is_done");
    start_in_order("B", thread_b, thread_a);
    start_in_order("A", thread_a, thread_b);
    lesson_held("A ran before B both times, as a semaphore remembers a signal");
}

static const struct variant variants[] = {
    {"trains", CORRECT, "wait for a track, pass through, signal",
     &(const struct method){show_trains, sleeping_wait, sleeping_signal}, NULL},
    {"ordering", CORRECT, "B waits for a signal that A gives when it is done",
     &(const struct method){show_ordering, NULL, NULL}, NULL},
    {"busy-wait", CORRECT, "a semaphore that spins, and what that costs",
     &(const struct method){show_busy_wait, spinning_wait, spinning_signal}, NULL},
    {"swapped", BROKEN_ON_PURPOSE, "signal, pass through, wait",
     &(const struct method){show_trains, sleeping_signal, sleeping_wait}, NULL},
    {"extra-wait", BROKEN_ON_PURPOSE, "wait, pass through, and wait again in place of the signal",
     &(const struct method){show_trains, sleeping_wait, sleeping_wait}, NULL},
    {"unguarded", BROKEN_ON_PURPOSE, "the spinning semaphore with no lock of its own",
     &(const struct method){show_trains, unguarded_wait, spinning_signal}, NULL},
    {0},
};

static const struct size_option sizes[] = {
    {"trains", &trains, 1, 64, "threads", 0},
    {"tracks", &tracks, 1, 64, "the semaphore's first value", 0},
    {"rounds", &rounds, 1, 100000, "passages for each train", 0},
    {0},
};

int main(int argc, char **argv)
{
    static const struct lesson lesson = {
        .name = "semaphores",
        .summary = "at most K inside, A before B, and ways to get them wrong",
        .variants = variants,
        .sizes = sizes,
    };
    method = lesson_start(&lesson, argc, argv)->method;
    free_tracks = lesson_require(semaphore_create("free_tracks", tracks, 0), "free_tracks");
    guard = lesson_require(mutex_create("guard", 0), "guard");
    value = tracks;
    method->show();
}
