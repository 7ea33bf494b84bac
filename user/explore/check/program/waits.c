/* Conditions, barriers and semaphores, in place of the library's. */
#include "posix.h"
#include "user/libc/thread/posix_error.h"
#include <semaphore.h>

/* Conditions. */

WEAK int pthread_cond_init(pthread_cond_t *condition, const pthread_condattr_t *attr)
{
    initialize_at(condition, condition, OBJECT_CONDITION, 0);
    require_attributes(attr, sizeof *attr);
    condition->clock = attr ? attr->clock : CLOCK_REALTIME;
    return 0;
}

WEAK int pthread_cond_destroy(pthread_cond_t *condition)
{
    return operate(simple_object(condition, OBJECT_CONDITION), ACTION_DESTROY, 0);
}

WEAK int pthread_cond_signal(pthread_cond_t *condition)
{
    return operate(simple_object(condition, OBJECT_CONDITION), ACTION_SIGNAL, 1);
}

WEAK int pthread_cond_broadcast(pthread_cond_t *condition)
{
    return operate(simple_object(condition, OBJECT_CONDITION), ACTION_BROADCAST, 0);
}

WEAK int pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                                clockid_t clock_id, const struct timespec *time)
{
    int64_t timeout = until(clock_id, time);
    if (timeout < 0)
        return EINVAL;
    long result = wait_on_condition(simple_object(condition, OBJECT_CONDITION), mutex_object(mutex),
                                    timeout, true);
    if (result == -EINTR)
        __thread_exit(PTHREAD_CANCELED);
    return (int)-result;
}

WEAK int pthread_cond_wait(pthread_cond_t *condition, pthread_mutex_t *mutex)
{
    return pthread_cond_clockwait(condition, mutex, CLOCK_MONOTONIC, NULL);
}

WEAK int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                                const struct timespec *time)
{
    simple_object(condition, OBJECT_CONDITION);
    return pthread_cond_clockwait(condition, mutex, condition->clock, time);
}

/* Barriers. */

WEAK int pthread_barrier_init(pthread_barrier_t *barrier, const pthread_barrierattr_t *attr,
                              unsigned count)
{
    require_attributes(attr, sizeof *attr);
    if (count == 0)
        return refuse("pthread_barrier_init", EINVAL);
    initialize_at(barrier, barrier, OBJECT_BARRIER, count);
    barrier->count = count;
    return 0;
}

WEAK int pthread_barrier_destroy(pthread_barrier_t *barrier)
{
    return operate(simple_object(barrier, OBJECT_BARRIER), ACTION_DESTROY, 0);
}

WEAK int pthread_barrier_wait(pthread_barrier_t *barrier)
{
    bool is_new;
    struct object *object = object_for(barrier, barrier, OBJECT_BARRIER, &is_new);
    if (is_new && !plan.is_version_1)
        object->count = barrier->count;
    long arrival = submit_on(object, ACTION_WAIT, 0, 0);
    if (WITH_KERNEL)
        return wait_at_real_barrier(object) == 1 ? PTHREAD_BARRIER_SERIAL_THREAD : 0;
    if (arrival == 1)
        return PTHREAD_BARRIER_SERIAL_THREAD;
    return (int)-wait_in_queue(object, TIMEOUT_NEVER, false);
}

/* Semaphores. The library opens a named one, which is a handle. */

static struct object *semaphore_object(sem_t *semaphore)
{
    bool is_new;
    struct object *object =
        object_for(semaphore, &semaphore->state.waiters, OBJECT_SEMAPHORE, &is_new);
    struct object *named = semaphore->named == true ? object_with_handle(semaphore->handle) : NULL;
    if (is_new)
        object->count = semaphore->state.value;
    return named ? named : object;
}

WEAK int sem_init(sem_t *semaphore, int shared, unsigned value)
{
    (void)shared;
    if (value > SEM_VALUE_MAX)
        return fail_with(refuse("sem_init", EINVAL));
    initialize_at(semaphore, &semaphore->state.waiters, OBJECT_SEMAPHORE, value);
    *semaphore = (sem_t){.state = {.value = value, .waiters = semaphore->state.waiters}};
    return 0;
}

WEAK int sem_destroy(sem_t *semaphore)
{
    struct object *object = semaphore_object(semaphore);
    return fail_with(semaphore->named ? EINVAL : operate(object, ACTION_DESTROY, 0));
}

static int take_unit(sem_t *semaphore, int64_t timeout)
{
    long result = timeout < 0
                      ? -EINVAL
                      : submit_on(semaphore_object(semaphore), ACTION_ACQUIRE, true, timeout);
    if (result == -EINTR)
        __thread_exit(PTHREAD_CANCELED);
    return fail_with(error_of(result));
}

WEAK HOT int sem_wait(sem_t *semaphore)
{
    return take_unit(semaphore, TIMEOUT_NEVER);
}

WEAK int sem_clockwait(sem_t *semaphore, clockid_t clock_id, const struct timespec *time)
{
    return take_unit(semaphore, until(clock_id, time));
}

WEAK int sem_timedwait(sem_t *semaphore, const struct timespec *time)
{
    return sem_clockwait(semaphore, CLOCK_REALTIME, time);
}

WEAK int sem_trywait(sem_t *semaphore)
{
    return fail_with(acquire(semaphore_object(semaphore), ACTION_ACQUIRE, 0) ? EAGAIN : 0);
}

WEAK HOT int sem_post(sem_t *semaphore)
{
    return fail_with(operate(semaphore_object(semaphore), ACTION_RELEASE, 0));
}

WEAK int sem_getvalue(sem_t *semaphore, int *value)
{
    int count = (int)submit_on(semaphore_object(semaphore), ACTION_VALUE, 0, 0);
    if (!is_on_stack_of(current, (uintptr_t)value) && !plan.is_version_1)
        touch(ACTION_WRITE, value, sizeof *value, CALLER);
    *value = count;
    return 0;
}
