/*
 * deposit: the lost update on a bank account, and each cure
 *
 * Tellers pay 1 into one account, again and again. A deposit is a load, an add and a store, and
 * whatever another teller stores between the load and the store is overwritten:
 *
 *     teller 0              teller 1
 *     loads 100
 *                           loads 100
 *                           stores 101
 *     stores 101
 */
#include "lessons/support/delay.h"
#include "lessons/support/lesson.h"
#include "lessons/support/team.h"
#include <interlock.h>
#include <stdio.h>

static int tellers = 4;
static int deposits = 200;

static long balance;
static int mutex, spinlock, semaphore;
static long retries;

/* Broken: this is what `balance++` does, slowed down. */
static void plain_deposit(void)
{
    long seen = balance;
    dawdle();
    balance = seen + 1;
}

/* Broken: `volatile` makes the compiler do each load and store, but they are still two steps. */
static void volatile_deposit(void)
{
    volatile long *account = &balance;
    long seen = *account;
    dawdle();
    *account = seen + 1;
}

/* Three locks around the same broken code. */

static void mutex_deposit(void)
{
    mutex_lock(mutex);
    plain_deposit();
    mutex_unlock(mutex);
}

static void spinlock_deposit(void)
{
    spinlock_lock(spinlock);
    plain_deposit();
    spinlock_unlock(spinlock);
}

static void semaphore_deposit(void)
{
    semaphore_wait(semaphore);
    plain_deposit();
    semaphore_signal(semaphore);
}

/* No lock: store only if the balance is still what we loaded, and otherwise start again. */
static void cas_deposit(void)
{
    for (;;) {
        long seen = __atomic_load_n(&balance, __ATOMIC_RELAXED);
        dawdle();
        if (__atomic_compare_exchange_n(&balance, &seen, seen + 1, false, __ATOMIC_RELAXED,
                                        __ATOMIC_RELAXED))
            return;
        __atomic_add_fetch(&retries, 1, __ATOMIC_RELAXED);
    }
}

/* One instruction loads, adds and stores, so there is no gap in which to dawdle. */
static void fetch_add_deposit(void)
{
    dawdle();
    __atomic_fetch_add(&balance, 1, __ATOMIC_RELAXED);
}

static const struct method {
    void (*deposit)(void);
} * method;

static void teller(int self)
{
    (void)self;
    for (int done = 0; done < deposits; done++)
        method->deposit();
}

static const struct variant variants[] = {
    {"mutex", CORRECT, "other tellers sleep while one deposits",
     &(const struct method){mutex_deposit}, NULL},
    {"spinlock", CORRECT, "other tellers spin while one deposits",
     &(const struct method){spinlock_deposit}, NULL},
    {"semaphore", CORRECT, "a semaphore with one unit serves as the lock",
     &(const struct method){semaphore_deposit}, NULL},
    {"cas", CORRECT, "compare-and-swap, and try again if the balance has changed",
     &(const struct method){cas_deposit}, NULL},
    {"fetch-add", CORRECT, "one atomic instruction does the whole deposit",
     &(const struct method){fetch_add_deposit}, NULL},
    {"plain", BROKEN_ON_PURPOSE, "load, add and store, with no lock",
     &(const struct method){plain_deposit}, NULL},
    {"volatile", BROKEN_ON_PURPOSE, "the same on a volatile balance",
     &(const struct method){volatile_deposit}, NULL},
    {0},
};

static const struct size_option sizes[] = {
    {"tellers", &tellers, 2, 64, "threads", 0},
    {"deposits", &deposits, 1, 1000000, "deposits of 1 by each", 0},
    {0},
};

int main(int argc, char **argv)
{
    static const struct lesson lesson = {
        .name = "deposit",
        .summary = "the lost update on a bank account, and each cure",
        .variants = variants,
        .sizes = sizes,
    };
    method = lesson_start(&lesson, argc, argv)->method;
    printf("  To widen any race, tellers dawdle before they store.\n");

    mutex = lesson_require(mutex_create("account", 0), "a mutex");
    spinlock = lesson_require(spinlock_create("account"), "a spinlock");
    semaphore = lesson_require(semaphore_create("account", 1, 0), "a semaphore");

    long expected = 0;
    do {
        team_add("teller", tellers, teller);
        team_run();
        expected += (long)tellers * deposits;
    } while (balance == expected && lesson_try_again());

    printf("  expected balance: %ld\n", expected);
    printf("  actual balance: %ld\n", balance);
    if (method->deposit == cas_deposit)
        printf("  swaps that failed and were tried again: %ld\n", retries);

    if (balance != expected)
        lesson_broken("%ld of %ld deposits were lost, overwritten by a teller that had loaded an "
                      "older balance",
                      expected - balance, expected);
    lesson_held("all %ld deposits reached the account", expected);
}
