/*
 * deadlock: two transfers that each need the other's lock, and five ways out
 *
 * Clerk 0 moves money from account 0 to account 1, and clerk 1 the other way. A deadlock takes
 * four conditions, and removing any one is enough:
 *
 *     mutual exclusion   a lock has one holder             (the accounts need this one)
 *     hold and wait      a holder asks for more            all-at-once
 *     no preemption      a holder keeps what it has        timed, kill, rollback
 *     circular wait      each waits for the next           ordered
 */
#include "lessons/support/delay.h"
#include "lessons/support/latch.h"
#include "lessons/support/lesson.h"
#include "lessons/support/team.h"
#include <interlock.h>
#include <stdio.h>

#define CLERKS          2
#define OPENING_BALANCE 1000
#define PATIENCE        MILLISECONDS(5)

static int rounds = 1;

/* An account has a lock of each kind, and a variant uses one. The semaphore lets a deadlock happen.
 * The mutex detects it, and refuses the wait that would close the circle. */
static struct account {
    const char *name;
    int semaphore;
    int mutex;
    bool reserved;
    long balance;
    long in_transit; /* Withdrawn, and not yet paid in. */
} accounts[CLERKS] = {{.name = "account 0"}, {.name = "account 1"}};

static const long amounts[CLERKS] = {10, 25};
static _Thread_local int clerk_number;
static int rounds_done;
static long transfers[CLERKS];
static long recoveries;

/* The worst case, staged: nobody asks for a second lock until both have asked for a first. */
static struct latch first_requests;

static void say(const char *action, const struct account *account)
{
    if (rounds_done == 0)
        printf("  clerk %d %s %s\n", clerk_number, action, account->name);
}

static void note_recovery(const char *action, const struct account *account)
{
    __atomic_add_fetch(&recoveries, 1, __ATOMIC_RELAXED);
    say(action, account);
}

static void withdraw(struct account *from)
{
    from->in_transit = amounts[clerk_number];
    from->balance -= from->in_transit;
}

static void undo_withdrawal(struct account *from)
{
    from->balance += from->in_transit;
    from->in_transit = 0;
}

static void pay_in(struct account *from, struct account *to)
{
    long seen = to->balance;
    dawdle();
    to->balance = seen + from->in_transit;
    from->in_transit = 0;
    transfers[clerk_number]++;
    say("completes its transfer to", to);
}

/* With semaphores. */

static void take_first(struct account *first)
{
    bool taken = semaphore_try_wait(first->semaphore) == 0;
    latch_arrive(&first_requests);
    if (!taken)
        semaphore_wait(first->semaphore);
    say("holds", first);
    latch_wait(&first_requests);
}

static void transfer_and_signal(struct account *from, struct account *to)
{
    withdraw(from);
    pay_in(from, to);
    semaphore_signal(from->semaphore);
    semaphore_signal(to->semaphore);
}

/* Broken: each clerk starts with its own account. */
static void opposite_transfer(struct account *from, struct account *to)
{
    take_first(from);
    say("asks for", to);
    semaphore_wait(to->semaphore);
    transfer_and_signal(from, to);
}

static void ordered_transfer(struct account *from, struct account *to)
{
    struct account *lower = from < to ? from : to;
    struct account *higher = from < to ? to : from;
    take_first(lower);
    say("asks for", higher);
    semaphore_wait(higher->semaphore);
    transfer_and_signal(from, to);
}

/* The clerks' patience differs, or they might give up and come back in step for ever. */
static void timed_transfer(struct account *from, struct account *to)
{
    take_first(from);
    while (semaphore_timed_wait(to->semaphore, PATIENCE * (1 + clerk_number)) == -ETIMEDOUT) {
        note_recovery("tires of waiting, and lets go of", from);
        semaphore_signal(from->semaphore);
        take_first(from);
    }
    transfer_and_signal(from, to);
}

/* With a monitor that hands out both accounts or neither. */

static int desk, accounts_returned;

static void all_at_once_transfer(struct account *from, struct account *to)
{
    latch_arrive(&first_requests);
    latch_wait(&first_requests);
    mutex_lock(desk);
    while (from->reserved || to->reserved)
        condition_wait(accounts_returned, desk);
    from->reserved = to->reserved = true;
    mutex_unlock(desk);

    say("holds, in one step, its own account and", to);
    withdraw(from);
    pay_in(from, to);

    mutex_lock(desk);
    from->reserved = to->reserved = false;
    condition_broadcast(accounts_returned);
    mutex_unlock(desk);
}

/* With mutexes. The victim is the clerk whose wait the kernel refuses, half way through its work.
 */

static int withdraw_and_lock(struct account *from, struct account *to)
{
    mutex_lock(from->mutex);
    withdraw(from);
    say("holds and withdraws from", from);
    latch_arrive(&first_requests);
    latch_wait(&first_requests);
    return mutex_lock(to->mutex);
}

static void pay_in_and_unlock(struct account *from, struct account *to)
{
    pay_in(from, to);
    mutex_unlock(to->mutex);
    mutex_unlock(from->mutex);
}

/* Ending a thread frees its locks, but somebody must repair what they guarded. */
static void kill_transfer(struct account *from, struct account *to)
{
    int result = withdraw_and_lock(from, to);
    if (result == -EDEADLK) {
        note_recovery("is the victim, and ends while it holds", from);
        thread_exit();
    }
    if (result == -EOWNERDEAD) {
        say("puts the victim's withdrawal back into", to);
        undo_withdrawal(to);
    }
    pay_in_and_unlock(from, to);
}

static void rollback_transfer(struct account *from, struct account *to)
{
    while (withdraw_and_lock(from, to) == -EDEADLK) {
        note_recovery("is the victim, undoes its withdrawal and lets go of", from);
        undo_withdrawal(from);
        mutex_unlock(from->mutex);
    }
    pay_in_and_unlock(from, to);
}

/* The bank. */

static const struct method {
    void (*transfer)(struct account *from, struct account *to);
    const char *moral;
} * method;

static void clerk(int self)
{
    clerk_number = self;
    method->transfer(&accounts[self], &accounts[1 - self]);
}

static void open_bank(void)
{
    for (struct account *account = accounts; account < accounts + CLERKS; account++) {
        account->balance = OPENING_BALANCE;
        account->mutex = lesson_require(mutex_create(account->name, 0), "a mutex");
        account->semaphore =
            lesson_require(semaphore_create(account->name, 1, SEMAPHORE_INHERIT), "a semaphore");
    }
    desk = lesson_require(mutex_create("desk", 0), "a mutex");
    accounts_returned = lesson_require(condition_create("accounts_returned"), "a condition");
}

static const struct variant variants[] = {
    {"ordered", CORRECT, "both clerks lock the lower-numbered account first",
     &(const struct method){ordered_transfer, "one order of locking leaves no circular wait"},
     NULL},
    {"all-at-once", CORRECT, "a clerk takes both accounts or neither",
     &(const struct method){all_at_once_transfer, "nobody held one account and waited for more"},
     NULL},
    {"timed", CORRECT, "a clerk that waits too long lets go and starts again",
     &(const struct method){timed_transfer, "a timeout broke each circle"}, NULL},
    {"kill", CORRECT, "the kernel detects the circle, and one clerk is ended",
     &(const struct method){kill_transfer, "each circle cost its victim's transfer"}, NULL},
    {"rollback", CORRECT, "the kernel detects the circle, and one clerk undoes its work",
     &(const struct method){rollback_transfer, "each victim undid its work and did it again"},
     NULL},
    {"opposite", BROKEN_ON_PURPOSE, "the clerks lock the accounts in opposite orders",
     &(const struct method){opposite_transfer, "the clerks never met"}, NULL},
    {0},
};

static const struct size_option sizes[] = {
    {"rounds", &rounds, 1, 100000, "transfers for each clerk; the first is shown", 0},
    {0},
};

int main(int argc, char **argv)
{
    static const struct lesson lesson = {
        .name = "deadlock",
        .summary = "two transfers that each need the other's lock, and five ways out",
        .variants = variants,
        .sizes = sizes,
    };
    method = lesson_start(&lesson, argc, argv)->method;
    printf("  To bring on the worst case, both clerks ask for their first lock together.\n");

    open_bank();
    for (; rounds_done < rounds; rounds_done++) {
        first_requests.missing = CLERKS;
        team_add("clerk", CLERKS, clerk);
        team_run();
    }

    long moved = transfers[0] * amounts[0] - transfers[1] * amounts[1];
    printf("  transfers completed: %ld of %d\n", transfers[0] + transfers[1], CLERKS * rounds);
    printf("  recoveries: %ld\n", recoveries);
    printf("  expected balances: %ld and %ld\n", OPENING_BALANCE - moved, OPENING_BALANCE + moved);
    printf("  actual balances: %ld and %ld\n", accounts[0].balance, accounts[1].balance);

    if (accounts[0].balance != OPENING_BALANCE - moved ||
        accounts[1].balance != OPENING_BALANCE + moved)
        lesson_broken("the balances do not match the transfers that were completed");
    lesson_held("no money was lost, and %s", method->moral);
}
