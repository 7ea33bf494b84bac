/* Every object under contention, with timeouts and cancellations. Its argument scales the work. */
#include "pthread_support.h"
#include <stdatomic.h>
#include <stdbool.h>

#define THREADS 6
#define SLOTS   2

static int rounds;
static pthread_mutex_t mutex;
static pthread_cond_t not_full;
static pthread_cond_t not_empty;
static pthread_rwlock_t rwlock;
static pthread_barrier_t barrier;
static sem_t units;
static long counter;
static atomic_int inside;
static atomic_int writers;

/* A deadline so near that it races with the wake-up. */
static struct timespec in_a_moment(int round)
{
    int64_t moment = clock_now() + MICROSECONDS(round % 100);
    return (struct timespec){moment / SECONDS(1), moment % SECONDS(1)};
}

/* Of every three attempts, one is `untimed`. The others repeat `timed`, which uses `deadline`. */
#define ACQUIRE(round, untimed, timed)                                                             \
    for (bool done = false; !done;) {                                                              \
        struct timespec deadline = in_a_moment(round);                                             \
        done = ((round) % 3 == 0 ? (untimed) : (timed)) == 0;                                      \
    }

static void dawdle(int round)
{
    if (round % 7 == 0)
        sched_yield();
}

static void *use_mutex(void *unused)
{
    for (int i = 0; i < rounds; i++) {
        ACQUIRE(i, pthread_mutex_lock(&mutex),
                pthread_mutex_clocklock(&mutex, CLOCK_MONOTONIC, &deadline));
        long seen = counter;
        dawdle(i);
        counter = seen + 1;
        EXPECT(pthread_mutex_unlock(&mutex), 0);
    }
    return NULL;
}

static void mutexes_exclude(void)
{
    for (int protocol = PTHREAD_PRIO_PROTECT; protocol >= PTHREAD_PRIO_NONE; protocol--) {
        make_mutex(&mutex, PTHREAD_MUTEX_NORMAL, protocol, PTHREAD_MUTEX_STALLED);
        /* Only a real-time thread may lock a ceiling mutex. */
        bool has_ceiling = protocol == PTHREAD_PRIO_PROTECT;
        EXPECT(pthread_mutex_setprioceiling(&mutex, 2, NULL), has_ceiling ? 0 : EINVAL);
        EXPECT(pthread_setschedparam(pthread_self(), has_ceiling ? SCHED_RR : SCHED_OTHER,
                                     &(struct sched_param){has_ceiling}),
               0);
        counter = 0;
        in_threads(THREADS, use_mutex);
        EXPECT(counter, THREADS * rounds);
    }
}

/* Half of the threads produce. Most waits have no timeout, so a lost signal ends as a deadlock. */
static void *use_buffer(void *number)
{
    bool producer = (intptr_t)number % 2;
    pthread_cond_t *awaited = producer ? &not_full : &not_empty;
    for (int i = 0; i < rounds; i++) {
        pthread_mutex_lock(&mutex);
        while (counter == (producer ? SLOTS : 0)) {
            struct timespec deadline = in_a_moment(i);
            if ((intptr_t)number < 2 || i % 2)
                pthread_cond_wait(awaited, &mutex);
            else
                pthread_cond_clockwait(awaited, &mutex, CLOCK_MONOTONIC, &deadline);
        }
        counter += producer ? 1 : -1;
        REQUIRE(counter >= 0 && counter <= SLOTS);
        if (i % 3)
            pthread_mutex_unlock(&mutex);
        pthread_cond_signal(producer ? &not_empty : &not_full);
        if (i % 3 == 0)
            pthread_mutex_unlock(&mutex);
    }
    return NULL;
}

static void conditions_lose_no_signal(void)
{
    counter = 0;
    in_threads(THREADS, use_buffer);
    EXPECT(counter, 0);
    EXPECT(pthread_cond_destroy(&not_full) | pthread_cond_destroy(&not_empty), 0);
}

static void *use_semaphore(void *unused)
{
    for (int i = 0; i < rounds; i++) {
        ACQUIRE(i, sem_wait(&units), sem_clockwait(&units, CLOCK_MONOTONIC, &deadline));
        REQUIRE(++inside <= SLOTS);
        dawdle(i);
        inside--;
        sem_post(&units);
    }
    return NULL;
}

static void semaphores_keep_their_units(void)
{
    int value;
    sem_init(&units, 0, SLOTS);
    in_threads(THREADS, use_semaphore);
    sem_getvalue(&units, &value);
    EXPECT(value, SLOTS);
}

static void *use_rwlock(void *number)
{
    for (int i = 0; i < rounds; i++) {
        bool writer = (i + (intptr_t)number) % 4 == 0;
        if (writer) {
            ACQUIRE(i, pthread_rwlock_wrlock(&rwlock),
                    pthread_rwlock_clockwrlock(&rwlock, CLOCK_MONOTONIC, &deadline));
        } else {
            ACQUIRE(i, pthread_rwlock_rdlock(&rwlock),
                    pthread_rwlock_clockrdlock(&rwlock, CLOCK_MONOTONIC, &deadline));
        }
        inside++;
        writers += writer;
        dawdle(i);
        REQUIRE(writer ? inside == 1 : writers == 0);
        writers -= writer;
        inside--;
        EXPECT(pthread_rwlock_unlock(&rwlock), 0);
    }
    return NULL;
}

static void writers_are_alone(void)
{
    in_threads(THREADS, use_rwlock);
    EXPECT(pthread_rwlock_destroy(&rwlock), 0);
    rwlock = (pthread_rwlock_t)PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
    in_threads(THREADS, use_rwlock);
    EXPECT(pthread_rwlock_destroy(&rwlock), 0);
}

static void *use_barrier(void *unused)
{
    intptr_t serial = 0;
    for (int i = 1; i <= rounds / 4; i++) {
        inside++;
        serial += pthread_barrier_wait(&barrier) == PTHREAD_BARRIER_SERIAL_THREAD;
        REQUIRE(inside >= i * THREADS);
    }
    return (void *)serial;
}

static void barriers_hold_everyone(void)
{
    pthread_barrier_init(&barrier, NULL, THREADS);
    EXPECT(in_threads(THREADS, use_barrier), rounds / 4);
}

static void *take_unit(void *unused)
{
    sem_wait(&units);
    return NULL;
}

static void a_cancelled_waiter_takes_no_unit(void)
{
    sem_init(&units, 0, 0);
    for (int i = 0; i < rounds / 10; i++) {
        pthread_t victim = start(take_unit, NULL);
        pthread_t other = start(take_unit, NULL);
        dawdle(i);
        if (i % 2)
            pthread_cancel(victim);
        sem_post(&units);
        pthread_cancel(victim);
        if (finish(victim) != (intptr_t)PTHREAD_CANCELED)
            sem_post(&units);
        EXPECT(finish(other), 0);
        EXPECT(sem_trywait(&units), -1);
    }
}

static void *post(void *semaphore)
{
    sem_post(semaphore);
    return NULL;
}

/* A post that touched its semaphore too late would fault on the unmapped page. */
static void *unmap_after_wait(void *number)
{
    sem_t *page = (sem_t *)(0x200000000000 + (intptr_t)number * USER_PAGE_SIZE);
    for (int i = 0; i < rounds / 50; i++) {
        EXPECT(memory_map(page, USER_PAGE_SIZE), 0);
        EXPECT(pthread_detach(start(post, page)), 0);
        sem_wait(page);
        EXPECT(memory_unmap(page, USER_PAGE_SIZE), 0);
    }
    return NULL;
}

static void a_semaphore_may_vanish_after_its_post(void)
{
    in_threads(THREADS, unmap_after_wait);
}

int main(int argc, char **argv)
{
    REQUIRE(argc == 2);
    rounds = atoi(argv[1]);
    CASE(mutexes_exclude);
    CASE(conditions_lose_no_signal);
    CASE(semaphores_keep_their_units);
    CASE(writers_are_alone);
    CASE(barriers_hold_everyone);
    CASE(a_cancelled_waiter_takes_no_unit);
    CASE(a_semaphore_may_vanish_after_its_post);
}
