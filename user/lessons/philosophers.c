/*
 * philosophers: five at a table, a fork between each two, and both needed to eat
 *
 * Philosopher n has fork n on the left and fork n + 1 on the right. Each variant is one way to
 * pick them up and put them down.
 */
#include "lessons/support/delay.h"
#include "lessons/support/latch.h"
#include "lessons/support/lesson.h"
#include "lessons/support/occupancy.h"
#include "lessons/support/team.h"
#include "lessons/support/watch.h"
#include <interlock.h>
#include <stdio.h>

#define SEATS_MAX 64

static int philosophers = 5;
static int meals = 200;

static int left(int self)
{
    return self;
}

static int right(int self)
{
    return (self + 1) % philosophers;
}

/* One fork at a time. A fork is a binary semaphore that knows its holder. */

static int forks[SEATS_MAX];
static int seats; /* The waiter's: one fewer than there are philosophers. */
static struct latch first_reach;

static void take_forks(int self, int first, int second)
{
    /* The worst case, staged: nobody takes a second fork until all have reached for a first. */
    bool taken = semaphore_try_wait(forks[first]) == 0;
    latch_arrive(&first_reach);
    if (!taken)
        semaphore_wait(forks[first]);
    watch_row(self, WATCH_HOLDING, "philosopher %d holds fork %d and wants fork %d", self, first,
              second);
    watch_pause();
    latch_wait(&first_reach);

    semaphore_wait(forks[second]);
}

static void return_forks(int self)
{
    semaphore_signal(forks[left(self)]);
    semaphore_signal(forks[right(self)]);
}

static void naive_pick_up(int self)
{
    take_forks(self, left(self), right(self));
}

/* No circular wait: whoever waits holds only a lower fork than the one it waits for. */
static void ordered_pick_up(int self)
{
    if (left(self) < right(self))
        take_forks(self, left(self), right(self));
    else
        take_forks(self, right(self), left(self));
}

/* No circular wait either: a circle needs everyone at the table. */
static void waiter_pick_up(int self)
{
    semaphore_wait(seats);
    take_forks(self, left(self), right(self));
}

static void waiter_put_down(int self)
{
    return_forks(self);
    semaphore_signal(seats);
}

/* Both forks in one step, so that nobody holds one while waiting for the other. */

static int table; /* The mutex that guards fork_taken and state. */
static int forks_returned;
static bool fork_taken[SEATS_MAX];

static void all_at_once_pick_up(int self)
{
    mutex_lock(table);
    while (fork_taken[left(self)] || fork_taken[right(self)])
        condition_wait(forks_returned, table);
    fork_taken[left(self)] = fork_taken[right(self)] = true;
    mutex_unlock(table);
}

static void all_at_once_put_down(int self)
{
    mutex_lock(table);
    fork_taken[left(self)] = fork_taken[right(self)] = false;
    condition_broadcast(forks_returned);
    mutex_unlock(table);
}

/* A monitor with no forks in it: whoever stops eating lets a hungry neighbour start. */

static enum {
    THINKING,
    HUNGRY,
    EATING
} state[SEATS_MAX];
static int may_eat[SEATS_MAX];

static int neighbour(int self, int side)
{
    return (self + side + philosophers) % philosophers;
}

static void serve_if_possible(int who)
{
    if (state[who] == HUNGRY && state[neighbour(who, -1)] != EATING &&
        state[neighbour(who, +1)] != EATING) {
        state[who] = EATING;
        condition_signal(may_eat[who]);
    }
}

static void monitor_pick_up(int self)
{
    mutex_lock(table);
    state[self] = HUNGRY;
    serve_if_possible(self);
    while (state[self] != EATING)
        condition_wait(may_eat[self], table);
    mutex_unlock(table);
}

static void monitor_put_down(int self)
{
    mutex_lock(table);
    state[self] = THINKING;
    serve_if_possible(neighbour(self, -1));
    serve_if_possible(neighbour(self, +1));
    mutex_unlock(table);
}

/* The dinner. */

static const struct manners {
    void (*pick_up)(int self);
    void (*put_down)(int self);
} * manners;

static struct occupancy fork_users[SEATS_MAX];
static struct occupancy eaters;
static int meals_eaten[SEATS_MAX];

static void eat(int self)
{
    occupancy_enter(&fork_users[left(self)]);
    occupancy_enter(&fork_users[right(self)]);
    occupancy_enter(&eaters);
    watch_row(self, WATCH_WORKING, "philosopher %d eats meal %d", self, meals_eaten[self] + 1);
    watch_pause();
    dawdle();
    meals_eaten[self]++;
    watch_row(self, WATCH_PLAIN, "philosopher %d thinks", self);
    occupancy_leave(&eaters);
    occupancy_leave(&fork_users[right(self)]);
    occupancy_leave(&fork_users[left(self)]);
}

static void philosopher(int self)
{
    for (int meal = 0; meal < meals; meal++) {
        watch_row(self, WATCH_WAITING, "philosopher %d is hungry", self);
        manners->pick_up(self);
        eat(self);
        manners->put_down(self);
        watch_pause();
        dawdle();
    }
}

static void lay_table(void)
{
    for (int place = 0; place < philosophers; place++) {
        char name[NAME_SIZE];
        snprintf(name, sizeof name, "fork %d", place);
        forks[place] =
            lesson_require(semaphore_create(name, 1, SEMAPHORE_BINARY | SEMAPHORE_INHERIT), name);
        snprintf(name, sizeof name, "may_eat %d", place);
        may_eat[place] = lesson_require(condition_create(name), name);
    }
    seats = lesson_require(semaphore_create("seats", philosophers - 1, 0), "seats");
    table = lesson_require(mutex_create("table", 0), "table");
    forks_returned = lesson_require(condition_create("forks_returned"), "forks_returned");
    first_reach.missing = manners->pick_up == waiter_pick_up ? philosophers - 1 : philosophers;
}

static const struct variant variants[] = {
    {"ordered", CORRECT, "everyone takes the lower-numbered fork first",
     &(const struct manners){ordered_pick_up, return_forks}, NULL},
    {"waiter", CORRECT, "a waiter keeps one seat empty",
     &(const struct manners){waiter_pick_up, waiter_put_down}, NULL},
    {"monitor", CORRECT, "a monitor lets you eat when neither neighbour does",
     &(const struct manners){monitor_pick_up, monitor_put_down}, NULL},
    {"all-at-once", CORRECT, "everyone takes both forks or neither",
     &(const struct manners){all_at_once_pick_up, all_at_once_put_down}, NULL},
    {"naive", BROKEN_ON_PURPOSE, "everyone takes the left fork first",
     &(const struct manners){naive_pick_up, return_forks}, NULL},
    {0},
};

static const struct size_option sizes[] = {
    {"philosophers", &philosophers, 2, SEATS_MAX, "threads, and forks", 0},
    {"meals", &meals, 1, 1000000, "meals for each", 5},
    {0},
};

int main(int argc, char **argv)
{
    static const struct lesson lesson = {
        .name = "philosophers",
        .summary = "five at a table, a fork between each two, and both needed to eat",
        .variants = variants,
        .sizes = sizes,
        .can_watch = true,
    };
    manners = lesson_start(&lesson, argc, argv)->method;
    if (manners->put_down == return_forks || manners->put_down == waiter_put_down)
        printf("  To bring on the worst case, all reach for their first fork together.\n");

    lay_table();
    watch_begin(philosophers);
    team_add("philosopher", philosophers, philosopher);
    team_run();
    watch_end();

    long shared_forks = 0;
    printf("  meals eaten:");
    for (int place = 0; place < philosophers; place++) {
        printf(" %d", meals_eaten[place]);
        shared_forks += fork_users[place].overlaps;
    }
    printf("\n  most eating at once: %d\n", eaters.most);
    printf("  neighbours eating together: %ld\n", shared_forks);

    if (shared_forks > 0)
        lesson_broken("two neighbours ate with the same fork");
    lesson_held("everyone ate every meal, and never beside an eating neighbour");
}
