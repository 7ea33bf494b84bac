/* The cases that run on both Interlock and Linux, from this one source. Arguments choose some. */
#define _GNU_SOURCE
#include "measure.h"
#include <sched.h>
#include <semaphore.h>
#include <string.h>
#include <unistd.h>

enum {
    SLOTS = 8,
    LATENCY_SAMPLES = 500,
    LOW = 10,
    MEDIUM = 20,
    HIGH = 30
};

static pthread_mutex_t plain = PTHREAD_MUTEX_INITIALIZER, inheriting, *contended;
static long counter;

static void yield_alone(long count)
{
    for (long i = 0; i < count; i++)
        sched_yield();
}

static void *enter_repeatedly(void *count)
{
    for (long i = 0; i < (long)count; i++) {
        pthread_mutex_lock(contended);
        counter++;
        pthread_mutex_unlock(contended);
    }
    return NULL;
}

static void uncontended(long count)
{
    contended = &plain;
    enter_repeatedly((void *)count);
}

static void inheriting_uncontended(long count)
{
    contended = &inheriting;
    enter_repeatedly((void *)count);
}

static void contend_for(pthread_mutex_t *mutex, long count)
{
    contended = mutex, counter = 0;
    on_four_threads(enter_repeatedly, count);
    REQUIRE(counter == count);
}

static void plain_mutex(long count)
{
    contend_for(&plain, count);
}

static void inheriting_mutex(long count)
{
    contend_for(&inheriting, count);
}

static sem_t ping, pong;

static void *answer(void *count)
{
    for (long i = 0; i < (long)count; i++) {
        sem_wait(&ping);
        sem_post(&pong);
    }
    return NULL;
}

static void round_trip(long count)
{
    pthread_t partner = spawn(answer, count);
    for (long i = 0; i < count; i++) {
        sem_post(&ping);
        sem_wait(&pong);
    }
    pthread_join(partner, NULL);
}

static pthread_cond_t not_full = PTHREAD_COND_INITIALIZER, not_empty = PTHREAD_COND_INITIALIZER;
static long slots[SLOTS], put, taken;

static void *produce(void *count)
{
    for (long item = 0; item < (long)count; item++) {
        pthread_mutex_lock(&plain);
        while (put - taken == SLOTS)
            pthread_cond_wait(&not_full, &plain);
        slots[put++ % SLOTS] = item;
        pthread_cond_signal(&not_empty);
        pthread_mutex_unlock(&plain);
    }
    return NULL;
}

static void monitor_buffer(long count)
{
    pthread_t producer = spawn(produce, count);
    for (long item = 0; item < count; item++) {
        pthread_mutex_lock(&plain);
        while (put == taken)
            pthread_cond_wait(&not_empty, &plain);
        REQUIRE(slots[taken++ % SLOTS] == item);
        pthread_cond_signal(&not_full);
        pthread_mutex_unlock(&plain);
    }
    pthread_join(producer, NULL);
}

static void *do_nothing(void *unused)
{
    return unused;
}

static void create_and_join(long count)
{
    for (long i = 0; i < count; i++)
        pthread_join(spawn(do_nothing, 0), NULL);
}

static void print_lines(long count)
{
    for (long i = 0; i < count; i++)
        printf("thread %d has item %ld\n", 3, i % 1000);
    fflush(stdout);
}

/* From an unlock until the top waiter runs, while medium threads want every CPU. */

static volatile double unlocked_at;
static volatile int load_wanted, finished;
static double latencies[LATENCY_SAMPLES];
static sem_t load_start, load_stopped;

static void run_at(int priority)
{
    struct sched_param parameters = {.sched_priority = priority};
    REQUIRE(
        !pthread_setschedparam(pthread_self(), priority ? SCHED_FIFO : SCHED_OTHER, &parameters));
}

static void *medium_load(void *unused)
{
    run_at(MEDIUM);
    for (sem_post(&load_stopped); sem_wait(&load_start) == 0 && !finished; sem_post(&load_stopped))
        while (load_wanted)
            continue;
    return unused;
}

static void *top_waiter(void *cpus)
{
    run_at(HIGH);
    sem_post(&pong);
    for (int i = 0; i < LATENCY_SAMPLES; i++) {
        sem_wait(&ping);
        load_wanted = 1;
        for (long cpu = 0; cpu < (long)cpus; cpu++)
            sem_post(&load_start);
        pthread_mutex_lock(&inheriting);
        latencies[i] = now() - unlocked_at;
        load_wanted = 0;
        pthread_mutex_unlock(&inheriting);
    }
    return NULL;
}

static int by_value(const void *left, const void *right)
{
    double difference = *(const double *)left - *(const double *)right;
    return (difference > 0) - (difference < 0);
}

static void wake_latency(void)
{
    long cpus = sysconf(_SC_NPROCESSORS_ONLN);
    pthread_t top = spawn(top_waiter, cpus), load[64];

    for (long cpu = 0; cpu < cpus; cpu++)
        load[cpu] = spawn(medium_load, 0);
    sem_wait(&pong);
    run_at(LOW);
    for (int i = 0; i <= LATENCY_SAMPLES; i++) {
        for (long cpu = 0; cpu < cpus; cpu++)
            sem_wait(&load_stopped);
        if (i == LATENCY_SAMPLES)
            break;
        pthread_mutex_lock(&inheriting);
        sem_post(&ping);
        /* With the load on every CPU, only the waiter's priority gets us through this. */
        while (!load_wanted)
            continue;
        for (double end = now() + 300e3; now() < end;)
            continue;
        unlocked_at = now();
        pthread_mutex_unlock(&inheriting);
    }
    run_at(0);
    finished = 1;
    for (long cpu = 0; cpu < cpus; cpu++)
        sem_post(&load_start);
    for (long cpu = 0; cpu < cpus; cpu++)
        pthread_join(load[cpu], NULL);
    pthread_join(top, NULL);

    qsort(latencies, LATENCY_SAMPLES, sizeof *latencies, by_value);
    result("latency-median", latencies[LATENCY_SAMPLES / 2]);
    result("latency-99th", latencies[LATENCY_SAMPLES * 99 / 100]);
}

/* A token goes round a ring of threads, each of which sleeps on a semaphore of its own. */

static sem_t turns[1000];
static long ring_size, hops_left;

static void *pass_token(void *place)
{
    for (sem_post(&pong); sem_wait(&turns[(long)place]) == 0 && hops_left > 0;)
        sem_post(--hops_left ? &turns[((long)place + 1) % ring_size] : &pong);
    return NULL;
}

static void go_round(long count)
{
    hops_left = count;
    sem_post(&turns[0]);
    sem_wait(&pong);
}

static void ring(long size)
{
    static pthread_t threads[1000];
    pthread_attr_t attributes;
    char name[32];

    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 64 << 10);
    ring_size = size;
    long free_pages = sysconf(_SC_AVPHYS_PAGES);
    for (long i = 0; i < size; i++) {
        sem_init(&turns[i], 0, 0);
        REQUIRE(pthread_create(&threads[i], &attributes, pass_token, (void *)i) == 0);
        sem_wait(&pong);
    }
    sprintf(name, "memory-%ld", size);
    result(name, (double)(free_pages - sysconf(_SC_AVPHYS_PAGES)) * sysconf(_SC_PAGESIZE) / size);

    go_round(size);
    sprintf(name, "wake-%ld", size);
    measure(name, go_round);
    for (long i = 0; i < size; i++)
        sem_post(&turns[i]);
    /* They are never joined, so that the next ring cannot reuse their stacks. */
}

static int wanted(const char *name, int argc, char **argv)
{
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], name) == 0)
            return 1;
    return argc == 1;
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(long count);
    } cases[] = {
        /* First, since glibc skips the atomic instructions until a second thread has existed. */
        {"create-join", create_and_join}, {"yield", yield_alone},
        {"uncontended", uncontended},     {"inheriting-alone", inheriting_uncontended},
        {"mutex", plain_mutex},           {"round-trip", round_trip},
        {"monitor", monitor_buffer},      {"printf", print_lines},
        {"inheriting", inheriting_mutex},
    };
    pthread_mutexattr_t attributes;

    mark_clock();
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
    REQUIRE(pthread_mutex_init(&inheriting, &attributes) == 0);
    sem_init(&ping, 0, 0), sem_init(&pong, 0, 0);
    sem_init(&load_start, 0, 0), sem_init(&load_stopped, 0, 0);

    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        if (wanted(cases[i].name, argc, argv))
            measure(cases[i].name, cases[i].run);
    if (wanted("latency", argc, argv))
        wake_latency();
    for (long size = 10; size <= 1000 && wanted("rings", argc, argv); size *= 10)
        ring(size);
    return finish();
}
