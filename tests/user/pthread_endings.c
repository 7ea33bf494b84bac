/* Programs that end badly, one for each argument. */
#include "pthread_support.h"

static pthread_mutex_t forks[2];
static pthread_mutex_t orphan;
static pthread_mutex_t monitor;
static pthread_cond_t never_signalled;
static pthread_rwlock_t table;
static pthread_barrier_t meeting;
static sem_t never_posted;

static void *dine(void *seat)
{
    pthread_mutex_lock(&forks[(intptr_t)seat]);
    pthread_barrier_wait(&meeting);
    pthread_mutex_lock(&forks[1 - (intptr_t)seat]);
    return NULL;
}

static void *exit_holding(void *unused)
{
    pthread_mutex_lock(&orphan);
    return NULL;
}

static void *block(void *number)
{
    switch ((intptr_t)number) {
    case 0:
        pthread_mutex_lock(&monitor);
        pthread_cond_wait(&never_signalled, &monitor);
        break;
    case 1:
        sem_wait(&never_posted);
        break;
    case 2:
        pthread_rwlock_rdlock(&table);
        break;
    case 3:
        pthread_barrier_wait(&meeting);
        break;
    default:
        pthread_mutex_lock(&orphan);
    }
    return NULL;
}

static void *overflow(void *unused)
{
    volatile char too_much[300 << 10];
    too_much[0] = 1;
    return (void *)(intptr_t)too_much[0];
}

int main(int argc, char **argv)
{
    REQUIRE(argc == 2);
    pthread_barrier_init(&meeting, NULL, 2);
    if (strcmp(argv[1], "cycle") == 0) {
        in_threads(2, dine);
    } else if (strcmp(argv[1], "blocked") == 0) {
        make_mutex(&orphan, PTHREAD_MUTEX_NORMAL, PTHREAD_PRIO_INHERIT, PTHREAD_MUTEX_STALLED);
        in_another_thread(exit_holding, NULL);
        pthread_rwlock_wrlock(&table);
        in_threads(5, block);
    } else if (strcmp(argv[1], "interrupts-off") == 0) {
        interrupts_disable();
        sem_wait(&never_posted);
    } else if (strcmp(argv[1], "overflow") == 0) {
        in_another_thread(overflow, NULL);
    }
}
