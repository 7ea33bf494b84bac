/* Two threads that pass a baton. They share a CPU, so that a yield is enough to hand it over. */
#include "lockstep.h"
#include "team.h"
#include <interlock.h>
#include <stdbool.h>
#include <stdio.h>

#define COLUMN_WIDTH 32

static void (*body)(int self);
static _Thread_local int my_number;
static int baton;

/* Guarded by the baton. */
static bool running[2];
static int steps_to_show;

static void wait_for_baton(void)
{
    /* The acquire pairs with the release in pass_baton. */
    while (__atomic_load_n(&baton, __ATOMIC_ACQUIRE) != my_number)
        thread_yield();
}

static void pass_baton(void)
{
    if (running[1 - my_number])
        __atomic_store_n(&baton, 1 - my_number, __ATOMIC_RELEASE);
}

void lockstep_switch(const char *what)
{
    if (steps_to_show > 0) {
        printf("    %*s%s\n", my_number * COLUMN_WIDTH, "", what);
        if (--steps_to_show == 0)
            printf("    ...\n");
    }
    pass_baton();
    wait_for_baton();
}

static void runner(int self)
{
    my_number = self;
    wait_for_baton();
    body(self);
    running[self] = false;
    pass_baton();
}

void lockstep_run(int threads, void (*function)(int self), int steps_shown)
{
    body = function;
    baton = 0;
    running[0] = true;
    running[1] = threads == 2;
    steps_to_show = steps_shown;
    printf("    %-*s%s\n", COLUMN_WIDTH, "thread 0", "thread 1");

    thread_set_affinity(0, UINT32_C(1) << cpu_current());
    team_add("thread", threads, runner);
    team_run();
    thread_set_affinity(0, CPUS_ALL);
}
