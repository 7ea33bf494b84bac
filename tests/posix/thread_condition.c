/* Condition variables: timeouts, lost and stolen signals, and freeing one after a broadcast. */
#include "thread_support.h"

#define WAITERS 4
#define ROUNDS  100

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static pthread_cond_t arrived = PTHREAD_COND_INITIALIZER;
static int waiting;
static int released;

static void timeouts(void)
{
    pthread_condattr_t attr;
    pthread_cond_t monotonic;
    pthread_condattr_init(&attr);
    SHOW(pthread_condattr_setclock(&attr, CLOCK_PROCESS_CPUTIME_ID));
    SHOW(pthread_condattr_setclock(&attr, CLOCK_MONOTONIC));
    SHOW(pthread_cond_init(&monotonic, &attr));

    pthread_mutex_t checking = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
    SHOW(pthread_cond_wait(&changed, &checking));
    pthread_mutex_lock(&checking);
    SHOW(pthread_cond_signal(&changed));
    SHOW(pthread_cond_timedwait(&changed, &checking, &long_ago));
    SHOW(pthread_cond_timedwait(&changed, &checking, &malformed));
    SHOW(pthread_cond_timedwait(&changed, &checking, soon(CLOCK_REALTIME)));
    SHOW(pthread_cond_clockwait(&changed, &checking, CLOCK_MONOTONIC, soon(CLOCK_MONOTONIC)));

    struct timespec deadline = *soon(CLOCK_MONOTONIC);
    struct timespec now;
    SHOW(pthread_cond_timedwait(&monotonic, &checking, &deadline));
    clock_gettime(CLOCK_MONOTONIC, &now);
    SHOW((now.tv_sec - deadline.tv_sec) * 1000000000 + now.tv_nsec - deadline.tv_nsec >= 0);
    SHOW(pthread_mutex_unlock(&checking));
    SHOW(pthread_cond_destroy(&monotonic));
}

static void *await_release(void *condition)
{
    pthread_mutex_lock(&mutex);
    waiting++;
    pthread_cond_signal(&arrived);
    while (!released)
        REQUIRE(pthread_cond_timedwait(condition, &mutex, &far_off) == 0);
    pthread_mutex_unlock(&mutex);
    return (void *)1;
}

/* Returns with the mutex held, and `count` threads waiting on `condition`. */
static void gather(pthread_t *threads, int count, pthread_cond_t *condition)
{
    waiting = released = 0;
    for (int i = 0; i < count; i++)
        threads[i] = start(await_release, condition);
    pthread_mutex_lock(&mutex);
    while (waiting < count)
        pthread_cond_wait(&arrived, &mutex);
    released = 1;
}

/* If the signaller's own later wait took the signal, the join would never return. */
static intptr_t signal_then_wait(void)
{
    pthread_t thread;
    gather(&thread, 1, &changed);
    pthread_cond_signal(&changed);
    pthread_cond_timedwait(&changed, &mutex, &long_ago);
    pthread_mutex_unlock(&mutex);
    return finish(thread);
}

static intptr_t release_then_destroy(int with_broadcast)
{
    pthread_t threads[WAITERS];
    pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
    gather(threads, WAITERS, &condition);
    if (with_broadcast)
        pthread_cond_broadcast(&condition);
    for (int i = 0; i < WAITERS && !with_broadcast; i++)
        pthread_cond_signal(&condition);
    REQUIRE(pthread_cond_destroy(&condition) == 0);
    memset(&condition, 0x5a, sizeof(condition));
    pthread_mutex_unlock(&mutex);

    intptr_t finished = 0;
    for (int i = 0; i < WAITERS; i++)
        finished += finish(threads[i]);
    for (size_t i = 0; i < sizeof(condition); i++)
        REQUIRE(((unsigned char *)&condition)[i] == 0x5a);
    return finished;
}

int main(void)
{
    timeouts();
    intptr_t finished = 0;
    for (int round = 0; round < ROUNDS; round++)
        finished += signal_then_wait() + release_then_destroy(round % 2);
    SHOW(finished);
}
