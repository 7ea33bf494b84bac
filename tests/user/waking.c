/* Which waiter wakes, and what it may do then, for every kind of lock, semaphore and condition. */
#include "places.h"
#include "puppets.h"

enum {
    M
};

static const int mixed_priorities[] = {20, 30, 10, 30, 20, 30};
static const int waking_order[] = {1, 3, 5, 0, 4, 2};

CASE(locks_wake_by_priority_and_then_by_arrival)
{
    WITH_LOCKS(1)
    {
        OK(take(M));
        for (int i = 0; i < 6; i++)
            WAITS(hire(mixed_priorities[i]), take, M);
        OK(give(M));
        for (int i = 0; i < 6; i++) {
            OK(outcome(&puppets[waking_order[i]]));
            DOES(&puppets[waking_order[i]], give, M);
        }
    }
}

CASE(semaphores_and_conditions_wake_by_priority_and_then_by_arrival)
{
    for (int place = 0; place < PLACES; place++, dismiss_all(0)) {
        for (int i = 0; i < 6; i++)
            WAITS(hire(mixed_priorities[i]), park, place);
        for (int i = 0; i < 6; i++)
            expect_next_woken(place, &puppets[waking_order[i]]);
    }
}

CASE(a_waiter_moves_in_a_semaphore_or_condition)
{
    for (int place = 0; place < PLACES; place++, dismiss_all(0)) {
        struct puppet *a = hire(30), *b = hire(20), *c = hire(10);
        for (struct puppet *waiter = a; waiter <= c; waiter++)
            WAITS(waiter, park, place);
        OK(thread_set_priority(c->id, 25));
        OK(thread_set_priority(a->id, 5));
        expect_next_woken(place, c);
        expect_next_woken(place, b);
        expect_next_woken(place, a);
    }
}

static int enter_and_wake(int place)
{
    return enter(place) ?: wake(place) ?: leave(place);
}

static int wake_and_park(int place)
{
    return enter(place) ?: wake(place) ?: wait_and_leave(place);
}

/* The signaller gets the mutex, and on one CPU the CPU too, the moment that the waiter unlocks. */
CASE(a_signal_between_unlock_and_sleep_is_not_lost)
{
    for (int place = KERNEL_CONDITION; place < PLACES; place++, dismiss_all(0)) {
        struct puppet *waiter = hire(10), *signaller = hire(50);
        DOES(waiter, enter, place);
        WAITS(signaller, enter_and_wake, place);
        DOES(waiter, wait_and_leave, place);
        PRIORITIES(10, 50);
    }
}

CASE(a_later_waiter_does_not_take_a_signal)
{
    for (int place = KERNEL_CONDITION; place < PLACES; place++, dismiss_all(0)) {
        struct puppet *early = hire(10), *late = hire(50);
        WAITS(early, park, place);
        WAITS(late, wake_and_park, place);
        OK(outcome(early));
        expect_next_woken(place, late);
    }
}

static union {
    sem_t semaphore;
    pthread_mutex_t mutex;
} *const doomed = (void *)0x200000000000;

static int wait_and_unmap(int unused)
{
    return sem_wait(&doomed->semaphore) ?: memory_unmap(doomed, USER_PAGE_SIZE);
}

static int lock_and_unmap(int unused)
{
    OK(pthread_mutex_lock(&doomed->mutex));
    OK(pthread_mutex_unlock(&doomed->mutex));
    return memory_unmap(doomed, USER_PAGE_SIZE);
}

static int wait_and_destroy(int handle)
{
    return semaphore_wait(handle) ?: semaphore_destroy(handle);
}

/* The two share a CPU, so the object is gone before the releasing call returns. */
CASE(the_woken_thread_may_free_the_object)
{
    struct puppet *waiter = hire(50);
    OK(thread_set_affinity(0, 1));
    OK(thread_set_affinity(waiter->id, 1));

    OK(memory_map(doomed, USER_PAGE_SIZE));
    OK(sem_init(&doomed->semaphore, 0, 0));
    WAITS(waiter, wait_and_unmap, 0);
    OK(sem_post(&doomed->semaphore));
    EXPECT(is_done(waiter) && waiter->result == 0);

    OK(memory_map(doomed, USER_PAGE_SIZE));
    make_inheriting(&doomed->mutex);
    OK(pthread_mutex_lock(&doomed->mutex));
    WAITS(waiter, lock_and_unmap, 0);
    OK(pthread_mutex_unlock(&doomed->mutex));
    EXPECT(is_done(waiter) && waiter->result == 0);

    int handle = semaphore_create(NULL, 0, 0);
    WAITS(waiter, wait_and_destroy, handle);
    OK(semaphore_signal(handle));
    EXPECT(is_done(waiter) && waiter->result == 0);
    dismiss_all(0);
}
