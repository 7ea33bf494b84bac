/* Every kind of mutex, with and without inheritance, and the spinlock. */
#include "thread_support.h"

static pthread_mutex_t mutex;
static pthread_spinlock_t spinlock;
static sem_t locked;
static long counter;

static void *try_locks(void *unused)
{
    SHOW(pthread_mutex_trylock(&mutex));
    SHOW(pthread_mutex_timedlock(&mutex, &long_ago));
    SHOW(pthread_mutex_timedlock(&mutex, &malformed));
    SHOW(pthread_mutex_timedlock(&mutex, soon(CLOCK_REALTIME)));
    return NULL;
}

static void *unlock(void *unused)
{
    return (void *)(intptr_t)pthread_mutex_unlock(&mutex);
}

static void *die_holding(void *unused)
{
    REQUIRE(pthread_mutex_lock(&mutex) == 0);
    sem_post(&locked);
    usleep(1000);
    return NULL;
}

static void *count(void *unused)
{
    for (int i = 0; i < 500; i++) {
        REQUIRE(pthread_mutex_lock(&mutex) == 0);
        long seen = counter;
        if (i % 100 == 0)
            usleep(1);
        counter = seen + 1;
        REQUIRE(pthread_mutex_unlock(&mutex) == 0);
    }
    return NULL;
}

static void *count_spinning(void *unused)
{
    for (int i = 0; i < 5000; i++) {
        pthread_spin_lock(&spinlock);
        counter++;
        pthread_spin_unlock(&spinlock);
    }
    return NULL;
}

static void kinds(int protocol)
{
    printf("normal, protocol %d\n", protocol);
    make_mutex(&mutex, PTHREAD_MUTEX_NORMAL, protocol, PTHREAD_MUTEX_STALLED);
    SHOW(pthread_mutex_timedlock(&mutex, &long_ago));
    SHOW(pthread_mutex_trylock(&mutex));
    in_another_thread(try_locks, NULL);
    SHOW(pthread_mutex_destroy(&mutex));
    SHOW(pthread_mutex_unlock(&mutex));
    in_threads(4, count);
    SHOW(counter);
    SHOW(pthread_mutex_destroy(&mutex));

    puts("error-checking");
    make_mutex(&mutex, PTHREAD_MUTEX_ERRORCHECK, protocol, PTHREAD_MUTEX_STALLED);
    SHOW(pthread_mutex_unlock(&mutex));
    SHOW(pthread_mutex_lock(&mutex));
    SHOW(pthread_mutex_lock(&mutex));
    SHOW(in_another_thread(unlock, NULL));
    SHOW(pthread_mutex_unlock(&mutex));

    puts("recursive");
    make_mutex(&mutex, PTHREAD_MUTEX_RECURSIVE, protocol, PTHREAD_MUTEX_STALLED);
    SHOW(pthread_mutex_lock(&mutex));
    SHOW(pthread_mutex_trylock(&mutex));
    SHOW(pthread_mutex_unlock(&mutex));
    in_another_thread(try_locks, NULL);
    SHOW(pthread_mutex_unlock(&mutex));
    SHOW(pthread_mutex_unlock(&mutex));

    puts("robust");
    make_mutex(&mutex, PTHREAD_MUTEX_NORMAL, protocol, PTHREAD_MUTEX_ROBUST);
    pthread_t owner = start(die_holding, NULL);
    sem_wait(&locked);
    SHOW(pthread_mutex_lock(&mutex));
    SHOW(pthread_mutex_consistent(&mutex));
    SHOW(pthread_mutex_consistent(&mutex));
    SHOW(pthread_mutex_unlock(&mutex));
    finish(owner);
    in_another_thread(die_holding, NULL);
    sem_wait(&locked);
    SHOW(pthread_mutex_trylock(&mutex));
    SHOW(pthread_mutex_unlock(&mutex));
    SHOW(pthread_mutex_lock(&mutex));
    SHOW(pthread_mutex_lock(&mutex));
}

int main(void)
{
    sem_init(&locked, 0, 0);

    puts("all zeros");
    SHOW(pthread_mutex_lock(&mutex));
    SHOW(pthread_mutex_clocklock(&mutex, CLOCK_MONOTONIC, soon(CLOCK_MONOTONIC)));
    SHOW(pthread_mutex_clocklock(&mutex, CLOCK_PROCESS_CPUTIME_ID, &long_ago));
    SHOW(in_another_thread(unlock, NULL));
    SHOW(pthread_mutex_trylock(&mutex));
    SHOW(pthread_mutex_unlock(&mutex));

    kinds(PTHREAD_PRIO_NONE);
    kinds(PTHREAD_PRIO_INHERIT);

    pthread_mutex_t recursive = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
    pthread_mutex_t checking = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
    SHOW(pthread_mutex_lock(&recursive) + pthread_mutex_lock(&recursive));
    SHOW(pthread_mutex_unlock(&checking));

    SHOW(pthread_spin_init(&spinlock, PTHREAD_PROCESS_PRIVATE));
    SHOW(pthread_spin_trylock(&spinlock));
    SHOW(pthread_spin_trylock(&spinlock));
    SHOW(pthread_spin_unlock(&spinlock));
    in_threads(3, count_spinning);
    SHOW(counter);
    SHOW(pthread_spin_destroy(&spinlock));
}
