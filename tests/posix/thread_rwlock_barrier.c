/* Read-write locks and barriers. */
#include "thread_support.h"

#define THREADS 4

static pthread_rwlock_t lock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_barrier_t barrier;
static int rounds_done[THREADS];

static int released(int error)
{
    return error ? error : pthread_rwlock_unlock(&lock);
}

static void *probe(void *unused)
{
    SHOW(released(pthread_rwlock_tryrdlock(&lock)));
    SHOW(released(pthread_rwlock_trywrlock(&lock)));
    SHOW(released(pthread_rwlock_timedrdlock(&lock, soon(CLOCK_REALTIME))));
    SHOW(released(pthread_rwlock_timedwrlock(&lock, &long_ago)));
    SHOW(released(pthread_rwlock_clockwrlock(&lock, CLOCK_MONOTONIC, soon(CLOCK_MONOTONIC))));
    return NULL;
}

static void *write_once(void *unused)
{
    return (void *)(intptr_t)released(pthread_rwlock_wrlock(&lock));
}

/* No thread passes the barrier unless all are inside the lock together. */
static void *read_together(void *unused)
{
    pthread_rwlock_rdlock(&lock);
    intptr_t serial = pthread_barrier_wait(&barrier) == PTHREAD_BARRIER_SERIAL_THREAD;
    pthread_rwlock_unlock(&lock);
    return (void *)serial;
}

static void *keep_in_step(void *number)
{
    intptr_t serial = 0;
    for (int round = 1; round <= 100; round++) {
        rounds_done[(intptr_t)number] = round;
        serial += pthread_barrier_wait(&barrier) == PTHREAD_BARRIER_SERIAL_THREAD;
        for (int i = 0; i < THREADS; i++)
            REQUIRE(rounds_done[i] == round);
        pthread_barrier_wait(&barrier);
    }
    return (void *)serial;
}

static void *destroy_if_serial(void *unused)
{
    if (pthread_barrier_wait(&barrier) == PTHREAD_BARRIER_SERIAL_THREAD) {
        REQUIRE(pthread_barrier_destroy(&barrier) == 0);
        memset(&barrier, 0, sizeof(barrier));
    }
    return (void *)1;
}

static void writers_first(void)
{
    pthread_rwlockattr_t attr;
    pthread_rwlockattr_init(&attr);
    SHOW(pthread_rwlockattr_setkind_np(&attr, PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP));
    SHOW(pthread_rwlock_init(&lock, &attr));
    pthread_rwlock_rdlock(&lock);
    pthread_t writer = start(write_once, NULL);
    int error;
    while ((error = released(pthread_rwlock_tryrdlock(&lock))) == 0)
        sched_yield();
    SHOW(error);
    pthread_rwlock_unlock(&lock);
    SHOW(finish(writer));
}

int main(void)
{
    in_another_thread(probe, NULL);
    SHOW(pthread_rwlock_rdlock(&lock) + pthread_rwlock_rdlock(&lock));
    SHOW(pthread_rwlock_unlock(&lock));
    in_another_thread(probe, NULL);
    SHOW(pthread_rwlock_unlock(&lock));
    SHOW(pthread_rwlock_wrlock(&lock));
    SHOW(pthread_rwlock_wrlock(&lock));
    SHOW(pthread_rwlock_rdlock(&lock));
    SHOW(pthread_rwlock_tryrdlock(&lock));
    in_another_thread(probe, NULL);
    SHOW(pthread_rwlock_unlock(&lock));

    SHOW(pthread_barrier_init(&barrier, NULL, 0));
    SHOW(pthread_barrier_init(&barrier, NULL, THREADS));
    SHOW(in_threads(THREADS, read_together));
    SHOW(pthread_rwlock_destroy(&lock));
    SHOW(in_threads(THREADS, keep_in_step));
    SHOW(in_threads(THREADS, destroy_if_serial));
    SHOW(pthread_barrier_init(&barrier, NULL, 1));
    SHOW(pthread_barrier_wait(&barrier));
    writers_first();
}
