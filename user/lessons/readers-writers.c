/*
 * readers-writers: many may read or one may write, and someone has to wait
 *
 * Threads first arrive in a set order, which shows whom a policy favours. Then a crowd comes and
 * goes freely. Whoever enters checks that no writer has company.
 */
#include "lessons/support/delay.h"
#include "lessons/support/latch.h"
#include "lessons/support/lesson.h"
#include "lessons/support/occupancy.h"
#include "lessons/support/stage.h"
#include "lessons/support/team.h"
#include <interlock.h>
#include <stdio.h>

#define SCENE_MAX 8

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

/* The threads. */

static const struct method {
    void (*start_read)(void);
    void (*start_write)(void);
    void (*end_write)(void);
    char favoured; /* 'R' or 'W' if that kind may overtake the other. */
} * method;

struct visitor {
    bool writes;
    int place; /* In the order of entry. */
};

static struct occupancy reading, writing;
static _Atomic int entries, clashes;
static struct latch all_have_come;

static void visit(void *argument)
{
    struct visitor *visitor = argument;
    struct occupancy *mine = visitor->writes ? &writing : &reading;
    struct occupancy *theirs = visitor->writes ? &reading : &writing;

    (visitor->writes ? method->start_write : method->start_read)();
    int alike = occupancy_enter(mine);
    visitor->place = entries++;
    if (__atomic_load_n(&theirs->inside, __ATOMIC_SEQ_CST) > 0 || (visitor->writes && alike > 1))
        clashes++;
    latch_wait(&all_have_come);
    thread_yield();
    occupancy_leave(mine);
    (visitor->writes ? method->end_write : end_read)();
}

static void check_order(const char *script, const struct visitor visitors[], int count)
{
    int overtaken[2] = {0, 0}; /* By the other kind: the most for any reader, and for any writer. */
    printf("; enter");
    for (int place = 0; place < count; place++) {
        int who = 0;
        while (visitors[who].place != place)
            who++;
        printf(" %c%d", script[who], who + 1);

        int passed_by = 0;
        for (int later = who + 1; later < count; later++)
            passed_by += script[later] != script[who] && visitors[later].place < place;
        if (passed_by > overtaken[visitors[who].writes])
            overtaken[visitors[who].writes] = passed_by;
    }
    printf("\n    most overtaken: a reader by %d, a writer by %d\n", overtaken[0], overtaken[1]);
    if ((overtaken[0] > 0 && method->favoured != 'W') ||
        (overtaken[1] > 0 && method->favoured != 'R'))
        lesson_broken("a thread was overtaken by one that the policy does not favour");
}

/* A thread arrives for each R or W in the script, and none leaves until all have come. */
static void play_scene(const char *script)
{
    struct visitor visitors[SCENE_MAX];
    int threads[SCENE_MAX];
    int count = 0;
    entries = 0;
    all_have_come.missing = 1;

    printf("  arrive");
    for (; count < SCENE_MAX && script[count]; count++) {
        printf(" %c%d", script[count], count + 1);
        visitors[count].writes = script[count] == 'W';
        threads[count] =
            stage_arrival(visitors[count].writes ? "writer" : "reader", visit, &visitors[count]);
        if (clashes > 0) {
            printf("\n  readers inside: %d\n  writers inside: %d\n", reading.inside,
                   writing.inside);
            lesson_broken("%c%d got in, and a writer had company", script[count], count + 1);
        }
    }
    latch_arrive(&all_have_come);
    for (int who = 0; who < count; who++)
        thread_join(threads[who]);
    check_order(script, visitors, count);
}

static void regular(int self)
{
    for (int round = 0; round < rounds; round++) {
        visit(&(struct visitor){.writes = self < writers});
        dawdle();
    }
}

static const struct variant variants[] = {
    {"fair", CORRECT, "readers and writers queue at one turnstile",
     &(const struct method){queue_to_read, queue_to_write, end_write, 0}, NULL},
    {"readers-first", CORRECT, "a reader waits only if a writer is inside",
     &(const struct method){start_read, start_write, end_write, 'R'}, NULL},
    {"writers-first", CORRECT, "a waiting writer keeps new readers out",
     &(const struct method){queue_to_read, favoured_start_write, favoured_end_write, 'W'}, NULL},
    {"unguarded-count", BROKEN_ON_PURPOSE, "readers count themselves in with no lock",
     &(const struct method){unguarded_start_read, start_write, end_write, 'R'}, NULL},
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
    method = lesson_start(&lesson, argc, argv)->method;
    room = lesson_require(semaphore_create("room", 1, 0), "room");
    turnstile = lesson_require(semaphore_create("turnstile", 1, 0), "turnstile");
    reader_group.guard = lesson_require(semaphore_create("reader count", 1, 0), "a guard");
    writer_group.guard = lesson_require(semaphore_create("writer count", 1, 0), "a guard");

    printf("  Threads arrive in a set order, and none leaves until all have come.\n");
    play_scene("WRR");
    play_scene("RRWRWRW");

    entries = 0;
    team_add("visitor", writers + readers, regular);
    team_run();
    printf("  Then a crowd comes and goes.\n  visits: %d\n", (int)entries);
    printf("  most readers at once: %d\n  most writers at once: %d\n", reading.most, writing.most);

    if (clashes > 0)
        lesson_broken("%d entries gave a writer company", (int)clashes);
    if (reading.most < 2)
        lesson_broken("readers never shared the room");
    lesson_held("readers shared the room, and each writer had it alone");
}
