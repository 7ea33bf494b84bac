/* Sends readers and writers into a room, and checks who was inside together and who went first. */
#include "visitors.h"
#include "delay.h"
#include "latch.h"
#include "lesson.h"
#include "occupancy.h"
#include "stage.h"
#include "team.h"
#include <interlock.h>
#include <stdio.h>

struct visitor {
    bool writes;
    int place; /* In the order of entry. */
};

static const struct room_policy *policy;
static int crowd_writers, crowd_rounds;
static struct occupancy reading, writing;
static _Atomic int entries, clashes;
static struct latch all_have_come;

static void visit(void *argument)
{
    struct visitor *visitor = argument;
    struct occupancy *mine = visitor->writes ? &writing : &reading;
    struct occupancy *theirs = visitor->writes ? &reading : &writing;

    (visitor->writes ? policy->start_write : policy->start_read)();
    int alike = occupancy_enter(mine);
    visitor->place = entries++;
    if (__atomic_load_n(&theirs->inside, __ATOMIC_SEQ_CST) > 0 || (visitor->writes && alike > 1))
        clashes++;
    latch_wait(&all_have_come);
    thread_yield();
    occupancy_leave(mine);
    (visitor->writes ? policy->end_write : policy->end_read)();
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
    if ((overtaken[0] > 0 && policy->favoured != 'W') ||
        (overtaken[1] > 0 && policy->favoured != 'R'))
        lesson_broken("a thread was overtaken by one that the policy does not favour");
}

void visitors_play_scene(const struct room_policy *chosen, const char *script)
{
    struct visitor visitors[SCENE_MAX];
    int threads[SCENE_MAX];
    int count = 0;
    policy = chosen;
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
    for (int round = 0; round < crowd_rounds; round++) {
        visit(&(struct visitor){.writes = self < crowd_writers});
        dawdle();
    }
}

void visitors_run_crowd(const struct room_policy *chosen, int readers, int writers, int rounds)
{
    policy = chosen;
    crowd_writers = writers;
    crowd_rounds = rounds;
    entries = 0;
    team_add("visitor", writers + readers, regular);
    team_run();
    printf("  Then a crowd comes and goes.\n  visits: %d\n", (int)entries);
    printf("  most readers at once: %d\n  most writers at once: %d\n", reading.most, writing.most);

    if (clashes > 0)
        lesson_broken("%d entries gave a writer company", (int)clashes);
    if (reading.most < 2)
        lesson_broken("readers never shared the room");
}
