/* A team of threads. They wait at a latch, or the first might finish before the last exists. */
#include "team.h"
#include "latch.h"
#include "lesson.h"
#include <interlock.h>
#include <stdio.h>

struct member {
    void (*function)(int self);
    int self;
    int thread;
};

static struct member members[TEAM_MAX];
static int member_count;
static struct latch starting_line = {.missing = 1};

static void member_main(void *argument)
{
    const struct member *member = argument;
    latch_wait(&starting_line);
    member->function(member->self);
}

void team_add(const char *role, int count, void (*function)(int self))
{
    if (count > TEAM_MAX - member_count)
        lesson_require(-EAGAIN, "a team of more than TEAM_MAX threads");

    for (int self = 0; self < count; self++) {
        char name[NAME_SIZE];
        snprintf(name, sizeof name, "%s %d", role, self);

        struct member *member = &members[member_count++];
        member->function = function;
        member->self = self;
        member->thread = lesson_require(thread_create(name, member_main, member), name);
    }
}

void team_run(void)
{
    latch_arrive(&starting_line);
    for (int index = 0; index < member_count; index++)
        thread_join(members[index].thread);
    member_count = 0;
    starting_line.missing = 1;
}
