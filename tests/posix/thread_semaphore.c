/* Unnamed and named semaphores. */
#include "thread_support.h"
#include <fcntl.h>
#include <limits.h>

static sem_t *ping;
static sem_t pong;

static int value_of(sem_t *semaphore)
{
    int value = -1;
    REQUIRE(sem_getvalue(semaphore, &value) == 0);
    return value;
}

static void *answer(void *unused)
{
    intptr_t answers = 0;
    for (; answers < 200; answers++)
        REQUIRE(sem_timedwait(ping, &far_off) == 0 && sem_post(&pong) == 0);
    return (void *)answers;
}

/* The semaphore comes with two units. */
static void exercise(sem_t *semaphore)
{
    SHOW(value_of(semaphore));
    SHOW_ERRNO(sem_trywait(semaphore));
    SHOW_ERRNO(sem_timedwait(semaphore, &long_ago));
    SHOW_ERRNO(sem_trywait(semaphore));
    SHOW_ERRNO(sem_timedwait(semaphore, &long_ago));
    SHOW_ERRNO(sem_timedwait(semaphore, &malformed));
    SHOW_ERRNO(sem_timedwait(semaphore, soon(CLOCK_REALTIME)));
    SHOW_ERRNO(sem_clockwait(semaphore, CLOCK_MONOTONIC, soon(CLOCK_MONOTONIC)));

    ping = semaphore;
    pthread_t partner = start(answer, NULL);
    for (int i = 0; i < 200; i++)
        REQUIRE(sem_post(ping) == 0 && sem_wait(&pong) == 0);
    SHOW(finish(partner));
    SHOW(value_of(semaphore));
}

static int open_error(const char *name, int flags, unsigned value)
{
    return sem_open(name, flags, 0600, value) == SEM_FAILED ? errno : 0;
}

static void named(void)
{
    char name[32];
    snprintf(name, sizeof(name), "/conformance-%d", (int)getpid());
    SHOW(open_error(name, 0, 0));
    SHOW(open_error("/a/b", O_CREAT, 0));
    SHOW(open_error(name, O_CREAT, SEM_VALUE_MAX + 1U));

    sem_t *first = sem_open(name, O_CREAT | O_EXCL, 0600, 2);
    REQUIRE(first != SEM_FAILED);
    SHOW(open_error(name, O_CREAT | O_EXCL, 0));
    SHOW(sem_open(name, O_CREAT, 0600, 9) == first);
    SHOW_ERRNO(sem_close(first));
    SHOW_ERRNO(sem_unlink(name));
    SHOW_ERRNO(sem_unlink(name));

    sem_t *second = sem_open(name, O_CREAT, 0600, 7);
    SHOW_ERRNO(sem_unlink(name));
    exercise(first);
    SHOW(value_of(second));
    SHOW_ERRNO(sem_close(first));
    SHOW_ERRNO(sem_close(second));
    SHOW_ERRNO(sem_close(&pong));
}

int main(void)
{
    sem_t semaphore;
    SHOW_ERRNO(sem_init(&semaphore, 0, SEM_VALUE_MAX + 1U));
    SHOW_ERRNO(sem_init(&semaphore, 0, SEM_VALUE_MAX));
    SHOW_ERRNO(sem_post(&semaphore));
    SHOW_ERRNO(sem_destroy(&semaphore));

    sem_init(&pong, 0, 0);
    SHOW_ERRNO(sem_init(&semaphore, 1, 2));
    exercise(&semaphore);
    named();
}
