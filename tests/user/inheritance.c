/* Priority inheritance, for every kind of lock and for chains of them. */
#include "places.h"
#include "puppets.h"

enum {
    M,
    N,
    P
};

static int set_own_priority(int priority)
{
    return thread_set_priority(0, priority);
}

CASE(each_unlock_drops_just_its_own_boost)
{
    static const int orders[][3] = {{M, N, P}, {M, P, N}, {N, M, P},
                                    {N, P, M}, {P, M, N}, {P, N, M}};
    WITH_LOCKS(3)
    {
        struct puppet *owner = hire(10), *waiters[] = {hire(20), hire(30), hire(40)};
        for (int round = 0; round < 6; round++) {
            int owed[] = {20, 30, 40};
            for (int lock = M; lock <= P; lock++) {
                DOES(owner, take, lock);
                WAITS(waiters[lock], take, lock);
                PRIORITIES(owed[lock]);
            }
            for (int step = 0; step < 3; step++) {
                int lock = orders[round][step];
                owed[lock] = 0;
                DOES(owner, give, lock);
                PRIORITIES(owed[P] ?: owed[N] ?: owed[M] ?: 10, 20, 30, 40);
                DOES(waiters[lock], give, lock);
            }
        }
    }
}

/* Puppet n has priority n + 1, holds lock n, and waits for lock n - 1. */
static void build_chain(int length)
{
    for (int n = 0; n < length; n++) {
        send(hire(n + 1), take, n);
        OK(outcome(&puppets[n]));
        if (n > 0)
            WAITS(&puppets[n], take, n - 1);
    }
}

static void expect_chain_at(int from, int length, int priority)
{
    for (int n = from; n < length; n++)
        EXPECT_EQUAL(seen(&puppets[n]).priority, priority);
}

CASE(a_chain_32_deep)
{
    WITH_LOCKS(32)
    {
        build_chain(32);
        expect_chain_at(0, 32, 32);
        struct puppet *top = hire(90);
        WAITS(top, take, 31);
        expect_chain_at(0, 32, 90);
        OK(thread_set_priority(top->id, 60));
        settle();
        expect_chain_at(0, 32, 60);

        for (int n = 0; n < 32; n++) {
            DOES(&puppets[n], give, n);
            EXPECT_EQUAL(seen(&puppets[n]).priority, n + 1);
            expect_chain_at(n + 1, 32, 60);
        }
        OK(outcome(top));
    }
}

/* Every snapshot must be right, whenever it is taken. The wait is made longer until one of them
 * falls inside it. */
static void watch_timeout(struct puppet *waiter, int lock, int holders, int during, int after)
{
    bool saw_it_wait = false;
    for (patience = MILLISECONDS(2); !saw_it_wait; patience *= 2) {
        send(waiter, take_in_time, lock);
        for (bool over = false; !over; thread_sleep(MICROSECONDS(200))) {
            over = is_done(waiter);
            take_snapshot();
            int kind = seen(waiter).wait_kind;
            bool waits = kind == WAIT_MUTEX || kind == WAIT_SEMAPHORE;
            expect_chain_at(0, holders, waits ? during : after);
            saw_it_wait |= waits;
        }
        EXPECT_EQUAL(outcome(waiter), -ETIMEDOUT);
    }
}

CASE(a_timeout_takes_its_boost_from_the_whole_chain)
{
    WITH_LOCKS(3)
    {
        build_chain(3);
        struct puppet *hasty = hire(50);
        watch_timeout(hasty, P, 3, 50, 3);
        WAITS(hire(20), take, P);
        watch_timeout(hasty, P, 3, 50, 20);
    }
}

/* The timeout closes in on the moment of the unlock, from both sides. */
CASE(a_timeout_or_an_unlock_wins)
{
    WITH_LOCKS(1)
    {
        struct puppet *waiter = hire(50);
        patience = MICROSECONDS(300);
        for (int wins = 0, losses = 0; wins < 10 || losses < 10;) {
            OK(take(M));
            send(waiter, take_in_time, M);
            settle();
            OK(give(M));
            EXPECT_EQUAL(thread_get_priority(0), PRIORITY_MIN);
            int result = outcome(waiter);
            if (result == 0) {
                EXPECT_EQUAL(try_take(M), -EBUSY);
                DOES(waiter, give, M);
                patience -= patience / 3;
                wins++;
            } else {
                EXPECT_EQUAL(result, -ETIMEDOUT);
                patience += patience / 2 + 1;
                losses++;
            }
            OK(try_take(M));
            OK(give(M));
        }
    }
}

/* The child runs this case too. The checking kernel verifies every priority as it comes apart. */
CASE(a_kill_takes_a_chain_apart)
{
    int built = semaphore_open("chain built", 0, SEMAPHORE_CREATE);
    if (process_self() != 1) {
        begin_mix(LOCK_KINDS, 6);
        build_chain(6);
        WAITS(hire(50), take, 5);
        OK(semaphore_signal(built));
        thread_sleep(SECONDS(1000));
    }
    int child = process_spawn((const char *[]){program, __func__, NULL}, 0);
    OK(semaphore_wait(built));
    take_snapshot();
    EXPECT_EQUAL(seen_in(child, 2).priority, 50);
    OK(process_kill(child));
    EXPECT_EQUAL(process_wait(child), STATUS_KILLED);
    OK(semaphore_destroy(built));
    OK(semaphore_unlink("chain built"));
}

CASE(a_waiter_that_is_not_first_passes_its_boost_on)
{
    WITH_LOCKS(2)
    {
        struct puppet *owner = hire(1), *first = hire(10), *second = hire(5), *high = hire(50);
        DOES(owner, take, M);
        DOES(second, take, N);
        WAITS(first, take, M);
        WAITS(second, take, M);
        PRIORITIES(10, 10, 5, 50);
        WAITS(high, take, N);
        PRIORITIES(50, 10, 50, 50);
        DOES(owner, give, M);
        OK(outcome(second));
        PRIORITIES(1, 10, 50, 50);
    }
}

CASE(a_waiter_moves_when_its_priority_changes)
{
    WITH_LOCKS(1)
    {
        struct puppet *owner = hire(1), *a = hire(30), *b = hire(20), *c = hire(10);
        DOES(owner, take, M);
        for (struct puppet *waiter = a; waiter <= c; waiter++)
            WAITS(waiter, take, M);
        OK(thread_set_priority(c->id, 40));
        PRIORITIES(40);
        OK(thread_set_priority(c->id, 25));
        PRIORITIES(30);
        OK(thread_set_priority(a->id, 5));
        PRIORITIES(25);
        DOES(owner, give, M);
        OK(outcome(c));
        DOES(c, give, M);
        OK(outcome(b));
        EXPECT(!is_done(a));
    }
}

CASE(an_owner_that_lowers_itself_keeps_what_it_is_lent)
{
    WITH_LOCKS(1)
    {
        struct puppet *owner = hire(40);
        DOES(owner, take, M);
        WAITS(hire(30), take, M);
        PRIORITIES(40);
        DOES(owner, set_own_priority, 10);
        PRIORITIES(30);
        EXPECT_EQUAL(seen(owner).base_priority, 10);
        DOES(owner, set_own_priority, 35);
        PRIORITIES(35);
        DOES(owner, set_own_priority, 5);
        DOES(owner, give, M);
        PRIORITIES(5);
    }
}

CASE(an_owner_that_had_to_wait_inherits_too)
{
    WITH_LOCKS(1)
    {
        struct puppet *a = hire(10), *b = hire(20), *c = hire(15), *late = hire(50);
        DOES(a, take, M);
        WAITS(b, take, M);
        WAITS(c, take, M);
        DOES(a, give, M);
        WAITS(late, take, M);
        PRIORITIES(10, 50, 15, 50);
        EXPECT_EQUAL(tell(a, give, M), -EPERM);
        DOES(b, give, M);
        DOES(late, give, M);
        WAITS(b, take, M);
        PRIORITIES(10, 20, 20, 50);
    }
}

static int exit_now(int unused)
{
    thread_exit();
}

CASE(a_waiter_learns_that_the_owner_exited)
{
    WITH_LOCKS(1)
    {
        struct puppet *owner = hire(10), *heir = hire(30), *next = hire(20);
        DOES(owner, take, M);
        WAITS(heir, take, M);
        WAITS(next, take, M);
        WAITS(owner, exit_now, 0);
        EXPECT_EQUAL(outcome(heir), -EOWNERDEAD);
        OK(thread_set_priority(next->id, 60));
        EXPECT_EQUAL(thread_get_priority(heir->id), 60);
        DOES(heir, give, M);
        OK(outcome(next));
    }
}

static void make_pool(int units)
{
    destroy_lock(M);
    make_lock(M, INHERITING_SEMAPHORE, units);
}

CASE(every_holder_of_a_pool_inherits)
{
    WITH_LOCKS(2)
    {
        make_pool(3);
        struct puppet *a = hire(10), *b = hire(11), *root = hire(5), *high = hire(50);
        DOES(a, take, M);
        DOES(a, take, M);
        DOES(b, take, M);
        DOES(root, take, N);
        WAITS(b, take, N);
        PRIORITIES(10, 11, 11);
        WAITS(high, take, M);
        WAITS(hire(30), take, M);
        PRIORITIES(50, 50, 50);
        DOES(a, give, M); /* It has a second unit. */
        PRIORITIES(30, 30, 30, 50);
        watch_timeout(hire(70), M, 3, 70, 30);
        DOES(a, give, M);
        PRIORITIES(10, 11, 11, 50, 30);
    }
}

/* The holder of one unit waits for another, so it lends to itself. */
CASE(a_boost_does_not_outlive_its_waiter_in_a_cycle)
{
    WITH_LOCKS(2)
    {
        make_pool(2);
        struct puppet *a = hire(10), *b = hire(20), *other = hire(5);
        DOES(a, take, M);
        DOES(other, take, M);
        DOES(b, take, N);
        WAITS(a, take, N);
        WAITS(b, take, M);
        watch_timeout(hire(50), N, 3, 50, 20);
        DOES(other, give, M);
        OK(outcome(b));
    }
}

CASE(an_owner_is_boosted_in_a_semaphore_or_condition)
{
    WITH_LOCKS(1)
    {
        struct puppet *owner = hire(10), *rival = hire(20), *high = hire(50);
        for (int place = 0; place < PLACES; place++) {
            DOES(owner, take, M);
            WAITS(rival, park, place);
            WAITS(owner, park, place);
            WAITS(high, take, M);
            PRIORITIES(50, 20);
            expect_next_woken(place, owner);
            expect_next_woken(place, rival);
            DOES(owner, give, M);
            DOES(high, give, M);
        }
    }
}

static int sleep_long(int unused)
{
    return thread_sleep(SECONDS(1000));
}

CASE(an_owner_is_boosted_in_its_sleep)
{
    WITH_LOCKS(1)
    {
        struct puppet *owner = hire(10);
        DOES(owner, take, M);
        WAITS(owner, sleep_long, 0);
        WAITS(hire(50), take, M);
        PRIORITIES(50);
        EXPECT_EQUAL(seen(owner).wait_kind, WAIT_TIME);
        OK(__syscall(SYS_thread_interrupt, owner->id, 0, 0, 0));
        EXPECT_EQUAL(outcome(owner), -EINTR);
        PRIORITIES(50);
    }
}

static int spin_until_done(int puppet)
{
    while (puppets[puppet].finished_as == 0)
        __asm__ volatile("pause" ::: "memory");
    return 0;
}

/* The hog has the owner's CPU until the high thread has the lock, so only a boost ends this. */
CASE(an_owner_is_boosted_while_ready_on_another_cpu)
{
    OK(thread_set_priority(0, PRIORITY_MAX));
    OK(thread_set_affinity(0, 1));
    WITH_LOCKS(1)
    {
        struct puppet *high = hire(50), *owner = hire(10), *hog = hire(30);
        OK(thread_set_affinity(high->id, 1));
        OK(thread_set_affinity(owner->id, 1U << (cpu_count() - 1)));
        OK(thread_set_affinity(hog->id, 1U << (cpu_count() - 1)));
        DOES(owner, take, M);
        send(hog, spin_until_done, 0);
        send(owner, give, M);
        thread_sleep(MILLISECONDS(1));
        EXPECT_EQUAL(info_of(owner->id).state, THREAD_READY);
        DOES(high, take, M);
        EXPECT(high->finished_as < owner->finished_as);
    }
}

CASE(a_plain_semaphore_has_no_holders)
{
    for (int place = KERNEL_SEMAPHORE; place <= POSIX_SEMAPHORE; place++, dismiss_all(0)) {
        struct puppet *low = hire(10), *high = hire(50);
        DOES(low, wake, place);
        DOES(low, park, place);
        WAITS(high, park, place);
        PRIORITIES(10, 50);
        expect_next_woken(place, high);
    }
}

CASE(a_thread_that_falls_yields_at_once)
{
    OK(thread_set_affinity(0, 1));
    WITH_LOCKS(1)
    {
        struct puppet *middle = hire(20);
        OK(thread_set_affinity(middle->id, 1));
        settle();
        OK(thread_set_priority(0, 30));
        send(middle, set_own_priority, 20);
        EXPECT(!is_done(middle));
        OK(thread_set_priority(0, 10));
        EXPECT(is_done(middle));

        OK(take(M));
        WAITS(hire(50), take, M);
        send(middle, set_own_priority, 20);
        EXPECT(!is_done(middle));
        OK(thread_set_affinity(puppets[1].id, 1));
        OK(give(M));
        EXPECT(is_done(middle));
    }
}
