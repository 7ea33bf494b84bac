/*
 * banker: avoiding deadlock by granting only the requests that leave a safe state
 *
 * Each customer declares the most that it may ever hold, asks for it piece by piece, and then
 * gives everything back. A state is safe if there is an order in which all can finish.
 */
#include "lessons/support/delay.h"
#include "lessons/support/latch.h"
#include "lessons/support/lesson.h"
#include "lessons/support/occupancy.h"
#include "lessons/support/team.h"
#include <interlock.h>
#include <stdio.h>
#include <string.h>

#define CUSTOMERS 3
#define KINDS     3 /* Of resource. */

static int rounds = 30;

static const char *const kind_names[KINDS] = {"tapes", "printers", "plotters"};
static const int total[KINDS] = {6, 4, 3};
static const int claim[CUSTOMERS][KINDS] = {{4, 1, 1}, {2, 3, 1}, {2, 1, 3}};

/* The worst case, staged: any two of these are safe and all three are not, and nobody asks for
 * more until each has had an answer. */
static const int opening_request[CUSTOMERS][KINDS] = {{2, 1, 0}, {2, 1, 1}, {1, 1, 1}};
static struct latch opening_answers = {.missing = CUSTOMERS};
/* Later jobs are not shown, so they wait for the first ones, or the log would not add up. */
static struct latch first_jobs = {.missing = CUSTOMERS};

static const struct policy {
    bool checks_safety;
} * policy;

/* The bank is a monitor. Its mutex guards these. */
static int bank, resources_returned;
static int available[KINDS];
static int allocation[CUSTOMERS][KINDS];
static int need[CUSTOMERS][KINDS];
static int rounds_done[CUSTOMERS];
static long granted, found_unsafe, found_too_few;

static bool fits(const int wanted[KINDS], const int supply[KINDS])
{
    for (int kind = 0; kind < KINDS; kind++) {
        if (wanted[kind] > supply[kind])
            return false;
    }
    return true;
}

/* Pretends that whoever can finish does, and gives back what it holds, until nobody can. */
static bool is_safe(void)
{
    int work[KINDS];
    bool finished[CUSTOMERS] = {false};
    memcpy(work, available, sizeof work);

    for (int place = 0; place < CUSTOMERS; place++) {
        int next = 0;
        while (next < CUSTOMERS && (finished[next] || !fits(need[next], work)))
            next++;
        if (next == CUSTOMERS)
            return false;
        for (int kind = 0; kind < KINDS; kind++)
            work[kind] += allocation[next][kind];
        finished[next] = true;
    }
    return true;
}

/* `sign` is +1 to lend, and -1 to take back. */
static void lend(int self, const int units[KINDS], int sign)
{
    for (int kind = 0; kind < KINDS; kind++) {
        int change = sign * units[kind];
        available[kind] -= change;
        need[self][kind] -= change;
        allocation[self][kind] += change;
    }
}

static void say(int self, const char *action, const int units[KINDS], const char *outcome)
{
    if (rounds_done[self] == 0)
        printf("  customer %d %-8s %d %d %d   free %d %d %d   %s\n", self, action, units[0],
               units[1], units[2], available[0], available[1], available[2], outcome);
}

static bool try_to_grant(int self, const int units[KINDS])
{
    if (!fits(units, available)) {
        found_too_few++;
        say(self, "asks for", units, "waits: too few are free");
        return false;
    }
    lend(self, units, +1);
    bool safe = is_safe();
    if (!safe && policy->checks_safety) {
        lend(self, units, -1);
        found_unsafe++;
        say(self, "asks for", units, "waits: they are free, but it would be unsafe");
        return false;
    }
    granted++;
    say(self, "gets", units, safe ? "safe" : "UNSAFE: no order lets all finish");
    return true;
}

static void request(int self, const int units[KINDS])
{
    mutex_lock(bank);
    bool has_them = try_to_grant(self, units);
    latch_arrive(&opening_answers);
    while (!has_them) {
        condition_wait(resources_returned, bank);
        has_them = try_to_grant(self, units);
    }
    mutex_unlock(bank);
}

static void release(int self, const int units[KINDS])
{
    mutex_lock(bank);
    lend(self, units, -1);
    say(self, "returns", units, "finished");
    rounds_done[self]++;
    condition_broadcast(resources_returned);
    mutex_unlock(bank);
}

/* The customers. They count the units in use themselves, and do not trust the bank's books. */

static struct occupancy in_use[KINDS];

static void borrow(int self, const int units[KINDS])
{
    request(self, units);
    for (int kind = 0; kind < KINDS; kind++) {
        for (int unit = 0; unit < units[kind]; unit++)
            occupancy_enter(&in_use[kind]);
    }
    dawdle();
}

static void give_back(int self, const int units[KINDS])
{
    for (int kind = 0; kind < KINDS; kind++) {
        for (int unit = 0; unit < units[kind]; unit++)
            occupancy_leave(&in_use[kind]);
    }
    release(self, units);
}

static void customer(int self)
{
    for (int round = 0; round < rounds; round++) {
        int first[KINDS], rest[KINDS];
        for (int kind = 0; kind < KINDS; kind++) {
            int most = claim[self][kind];
            first[kind] = round == 0 ? opening_request[self][kind] : random_below(most + 1);
            rest[kind] = most - first[kind];
        }
        borrow(self, first);
        latch_wait(&opening_answers);
        borrow(self, rest);
        give_back(self, claim[self]);
        latch_arrive(&first_jobs);
        latch_wait(&first_jobs);
    }
}

static void open_bank(void)
{
    bank = lesson_require(mutex_create("bank", 0), "a mutex");
    resources_returned = lesson_require(condition_create("resources_returned"), "a condition");
    memcpy(available, total, sizeof available);
    memcpy(need, claim, sizeof need);

    printf("  The bank has %d %s, %d %s and %d %s.\n", total[0], kind_names[0], total[1],
           kind_names[1], total[2], kind_names[2]);
    for (int self = 0; self < CUSTOMERS; self++)
        printf("  customer %d claims   %d %d %d\n", self, claim[self][0], claim[self][1],
               claim[self][2]);
}

static const struct variant variants[] = {
    {"avoid", CORRECT, "a request waits unless the state after it is safe",
     &(const struct policy){true}, NULL},
    {"greedy", BROKEN_ON_PURPOSE, "a request is granted whenever enough is free",
     &(const struct policy){false}, NULL},
    {0},
};

static const struct size_option sizes[] = {
    {"rounds", &rounds, 1, 1000000, "jobs for each customer; the first is shown", 0},
    {0},
};

int main(int argc, char **argv)
{
    static const struct lesson lesson = {
        .name = "banker",
        .summary = "avoiding deadlock by granting only the requests that leave a safe state",
        .variants = variants,
        .sizes = sizes,
    };
    policy = lesson_start(&lesson, argc, argv)->method;
    printf("  To bring on the worst case, all make a first request before any makes a second.\n");

    open_bank();
    team_add("customer", CUSTOMERS, customer);
    team_run();

    printf("  requests granted: %ld\n", granted);
    printf("  waits because too few were free: %ld\n", found_too_few);
    printf("  waits because it was unsafe: %ld\n", found_unsafe);
    for (int kind = 0; kind < KINDS; kind++) {
        if (in_use[kind].most > total[kind])
            lesson_broken("%d %s were in use, and the bank has %d", in_use[kind].most,
                          kind_names[kind], total[kind]);
        if (available[kind] != total[kind])
            lesson_broken("the bank ended with %d of its %d %s", available[kind], total[kind],
                          kind_names[kind]);
    }
    lesson_held("every customer finished, and the bank never lent more than it has");
}
