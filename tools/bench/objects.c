/* The objects of <interlock.h>, where every operation is a system call. Linux has no such cases. */
#include "measure.h"
#include <interlock.h>

static int spinlock, mutex, ping, pong;

static void spinlock_pairs(long count)
{
    for (long i = 0; i < count; i++)
        REQUIRE(spinlock_lock(spinlock) == 0 && spinlock_unlock(spinlock) == 0);
}

static void mutex_pairs(long count)
{
    for (long i = 0; i < count; i++)
        REQUIRE(mutex_lock(mutex) == 0 && mutex_unlock(mutex) == 0);
}

static void section_pairs(long count)
{
    for (long i = 0; i < count; i++)
        REQUIRE(interrupts_disable() == 0 && interrupts_enable() == 0);
}

static void *contend(void *count)
{
    mutex_pairs((long)count);
    return NULL;
}

static void contended_mutex(long count)
{
    on_four_threads(contend, count);
}

static void *answer(void *count)
{
    for (long i = 0; i < (long)count; i++)
        REQUIRE(semaphore_wait(ping) == 0 && semaphore_signal(pong) == 0);
    return NULL;
}

static void round_trip(long count)
{
    pthread_t partner = spawn(answer, count);
    for (long i = 0; i < count; i++)
        REQUIRE(semaphore_signal(ping) == 0 && semaphore_wait(pong) == 0);
    pthread_join(partner, NULL);
}

int main(void)
{
    mark_clock();
    spinlock = spinlock_create("spinlock");
    mutex = mutex_create("mutex", 0);
    ping = semaphore_create("ping", 0, 0);
    pong = semaphore_create("pong", 0, 0);

    measure("object-spinlock", spinlock_pairs);
    measure("object-mutex", mutex_pairs);
    measure("object-section", section_pairs);
    measure("object-contended", contended_mutex);
    measure("object-round-trip", round_trip);
    return finish();
}
