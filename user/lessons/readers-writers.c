/*
 * readers-writers: many may read or one may write, and someone has to wait
 *
 * Threads first arrive in a set order, which shows whom a policy favours. Then a crowd comes and
 * goes freely. Whoever enters checks that no writer has company.
 */
#include "lessons/support/lesson.h"
#include "lessons/support/visitors.h"
#include <interlock.h>
#include <stdio.h>

static int readers = 4;
static int writers = 2;
static int rounds = 60;

/* The first of a group to come takes a semaphore for them all, and the last to go gives it back. */

struct group {
    int guard;
    int count;
};

static struct group reader_group, writer_group;
static int room, turnstile;

static void group_join(struct group *group, int semaphore)
{
    semaphore_wait(group->guard);
    if (++group->count == 1)
        semaphore_wait(semaphore);
    semaphore_signal(group->guard);
}

static void group_quit(struct group *group, int semaphore)
{
    semaphore_wait(group->guard);
    if (--group->count == 0)
        semaphore_signal(semaphore);
    semaphore_signal(group->guard);
}

/* Readers first: while one is in the room, more can follow. */

static void start_read(void)
{
    group_join(&reader_group, room);
}

static void end_read(void)
{
    group_quit(&reader_group, room);
}

static void start_write(void)
{
    semaphore_wait(room);
}

static void end_write(void)
{
    semaphore_signal(room);
}

/* Broken: while the first reader waits for the room, the second sees a count of 2 and walks in. */
static void unguarded_start_read(void)
{
    if (++reader_group.count == 1)
        semaphore_wait(room);
}

/* Fair: all pass one turnstile in order, and whoever must wait for the room blocks it. */

static void queue_to_read(void)
{
    semaphore_wait(turnstile);
    start_read();
    semaphore_signal(turnstile);
}

static void queue_to_write(void)
{
    semaphore_wait(turnstile);
    start_write();
    semaphore_signal(turnstile);
}

/* Writers first: as a group they block the turnstile until none of them is left. */

static void favoured_start_write(void)
{
    group_join(&writer_group, turnstile);
    start_write();
}

static void favoured_end_write(void)
{
    end_write();
    group_quit(&writer_group, turnstile);
}

static const struct variant variants[] = {
    {"fair", CORRECT, "readers and writers queue at one turnstile",
     &(const struct room_policy){queue_to_read, end_read, queue_to_write, end_write, 0}, NULL},
    {"readers-first", CORRECT, "a reader waits only if a writer is inside",
     &(const struct room_policy){start_read, end_read, start_write, end_write, 'R'}, NULL},
    {"writers-first", CORRECT, "a waiting writer keeps new readers out",
     &(const struct room_policy){queue_to_read, end_read, favoured_start_write, favoured_end_write,
                                 'W'},
     NULL},
    {"unguarded-count", BROKEN_ON_PURPOSE, "readers count themselves in with no lock",
     &(const struct room_policy){unguarded_start_read, end_read, start_write, end_write, 'R'},
     NULL},
    {0},
};

static const struct size_option sizes[] = {
    {"readers", &readers, 1, 64, "readers in the crowd", 0},
    {"writers", &writers, 1, 64, "writers in the crowd", 0},
    {"rounds", &rounds, 1, 100000, "visits for each", 0},
    {0},
};

int main(int argc, char **argv)
{
    static const struct lesson lesson = {
        .name = "readers-writers",
        .summary = "many may read or one may write, and someone has to wait",
        .variants = variants,
        .sizes = sizes,
    };
    const struct room_policy *policy = lesson_start(&lesson, argc, argv)->method;
    room = lesson_require(semaphore_create("room", 1, 0), "room");
    turnstile = lesson_require(semaphore_create("turnstile", 1, 0), "turnstile");
    reader_group.guard = lesson_require(semaphore_create("reader count", 1, 0), "a guard");
    writer_group.guard = lesson_require(semaphore_create("writer count", 1, 0), "a guard");

    printf("  Threads arrive in a set order, and none leaves until all have come.\n");
    visitors_play_scene(policy, "WRR");
    visitors_play_scene(policy, "RRWRWRW");
    visitors_run_crowd(policy, readers, writers, rounds);
    lesson_held("readers shared the room, and each writer had it alone");
}
