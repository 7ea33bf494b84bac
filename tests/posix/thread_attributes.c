/* Attribute objects, and the scheduling calls that need no privilege. */
#include "thread_support.h"

_Static_assert(sizeof(pthread_mutex_t) <= 40 && sizeof(pthread_cond_t) <= 48, "glibc's sizes");
_Static_assert(sizeof(pthread_rwlock_t) <= 56 && sizeof(pthread_barrier_t) <= 32, "glibc's sizes");
_Static_assert(sizeof(sem_t) <= 32 && sizeof(pthread_attr_t) <= 56, "glibc's sizes");

/* Shows a setting's default, that it takes `good`, and that it refuses nonsense. */
#define SETTING(object, name, good)                                                                \
    do {                                                                                           \
        pthread_##object##_t attr;                                                                 \
        int before;                                                                                \
        int after;                                                                                 \
        pthread_##object##_init(&attr);                                                            \
        pthread_##object##_get##name(&attr, &before);                                              \
        int accepted = pthread_##object##_set##name(&attr, good);                                  \
        int refused = pthread_##object##_set##name(&attr, 1000);                                   \
        pthread_##object##_get##name(&attr, &after);                                               \
        printf(#object " " #name ": %d %d %d %d\n", before, accepted, refused, after);             \
        pthread_##object##_destroy(&attr);                                                         \
    } while (0)

static void *report_cpu(void *unused)
{
    return (void *)(intptr_t)sched_getcpu();
}

static void *report_id(void *unused)
{
    return (void *)(intptr_t)gettid();
}

static void affinity(void)
{
    cpu_set_t allowed;
    cpu_set_t one;
    cpu_set_t seen;
    SHOW_ERRNO(sched_getaffinity(getpid(), sizeof(allowed), &allowed));
    int last = CPU_SETSIZE - 1;
    while (!CPU_ISSET(last, &allowed))
        last--;

    CPU_ZERO(&one);
    SHOW_ERRNO(sched_setaffinity(0, sizeof(one), &one));
    CPU_SET(last, &one);
    CPU_XOR(&seen, &allowed, &one);
    SHOW(CPU_COUNT(&allowed) - CPU_COUNT(&seen));
    CPU_OR(&seen, &seen, &one);
    SHOW(CPU_EQUAL(&seen, &allowed));
    CPU_AND(&seen, &seen, &one);
    CPU_CLR(last, &seen);
    SHOW(CPU_COUNT(&seen));

    pthread_attr_t attr;
    pthread_t thread;
    pthread_attr_init(&attr);
    SHOW(pthread_attr_setaffinity_np(&attr, sizeof(one), &one));
    SHOW(pthread_create(&thread, &attr, report_cpu, NULL));
    SHOW(finish(thread) == last);

    SHOW(pthread_setaffinity_np(pthread_self(), sizeof(one), &one));
    SHOW(sched_getcpu() == last);
    SHOW(in_another_thread(report_cpu, NULL) == last);
    SHOW(pthread_getaffinity_np(pthread_self(), sizeof(seen), &seen));
    SHOW(CPU_EQUAL(&seen, &one));
}

int main(void)
{
    SETTING(attr, detachstate, PTHREAD_CREATE_DETACHED);
    SETTING(attr, inheritsched, PTHREAD_EXPLICIT_SCHED);
    SETTING(attr, schedpolicy, SCHED_RR);
    SETTING(attr, scope, PTHREAD_SCOPE_PROCESS);
    SETTING(mutexattr, type, PTHREAD_MUTEX_ERRORCHECK);
    SETTING(mutexattr, protocol, PTHREAD_PRIO_PROTECT);
    SETTING(mutexattr, prioceiling, 40);
    SETTING(mutexattr, robust, PTHREAD_MUTEX_ROBUST);
    SETTING(mutexattr, pshared, PTHREAD_PROCESS_SHARED);
    SETTING(condattr, clock, CLOCK_MONOTONIC);
    SETTING(condattr, pshared, PTHREAD_PROCESS_SHARED);
    SETTING(rwlockattr, pshared, PTHREAD_PROCESS_SHARED);
    SETTING(barrierattr, pshared, PTHREAD_PROCESS_SHARED);

    for (int policy = SCHED_OTHER; policy <= SCHED_RR; policy++)
        printf("%d to %d\n", sched_get_priority_min(policy), sched_get_priority_max(policy));
    SHOW_ERRNO(sched_get_priority_max(77));

    struct sched_param param = {.sched_priority = 5};
    SHOW(pthread_setschedparam(pthread_self(), SCHED_OTHER, &param));
    param.sched_priority = 100;
    SHOW_ERRNO(sched_setscheduler(0, SCHED_FIFO, &param));
    SHOW_ERRNO(sched_getparam(0, &param));
    SHOW(param.sched_priority);
    SHOW(in_another_thread(report_id, NULL) != gettid());
    affinity();
}
