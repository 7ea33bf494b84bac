/*
 * The objects of <pthread.h> and <semaphore.h>, in place of the library's. The model keeps their
 * state. One word of the program's object is a mark, by which a new object is told from an old one
 * at the same address.
 */
#include "program.h"
#include "user/libc/thread/posix_error.h"
#include <semaphore.h>
#include <stdio.h>

#define KNOWN UINT32_C(0x6b6e6f77)

static struct object *object_for(const volatile void *address, volatile void *mark,
                                 enum object_kind kind, bool *is_new)
{
    drain_stores();
    struct range range = {(uintptr_t)mark, sizeof(uint32_t), true};
    const char *fault = memory_fault(&range);
    if (fault)
        fail(fault, (uintptr_t)address, 0, NULL);

    struct object *object = object_at((uintptr_t)address, kind);
    *is_new = *(volatile uint32_t *)mark != KNOWN || !object->is_known;
    if (*is_new)
        *object = (struct object){.address = object->address,
                                  .kind = kind,
                                  .is_known = true,
                                  .robust = object->robust,
                                  .next_robust = object->next_robust};
    *(volatile uint32_t *)mark = KNOWN;
    return object;
}

static struct object *simple_object(const volatile void *address, enum object_kind kind)
{
    bool is_new;
    return object_for(address, (void *)address, kind, &is_new);
}

static int operate(struct object *object, enum action action, uint64_t value)
{
    long result = submit_on(object, action, value, 0);
    return result < 0 ? (int)-result : 0;
}

static int acquire(struct object *object, enum action action, int64_t timeout)
{
    return timeout < 0 ? EINVAL : (int)-submit_on(object, action, 0, timeout);
}

static int64_t until(clockid_t clock_id, const struct timespec *time)
{
    return timeout_until((struct deadline){clock_id, time});
}

/* The four ways to ask for a lock. */
#define LOCK_FUNCTIONS(prefix, name, type, object, action)                                         \
    WEAK int prefix##name(type *lock)                                                              \
    {                                                                                              \
        return acquire(object(lock), action, TIMEOUT_NEVER);                                       \
    }                                                                                              \
    WEAK int prefix##try##name(type *lock)                                                         \
    {                                                                                              \
        return acquire(object(lock), action, 0);                                                   \
    }                                                                                              \
    WEAK int prefix##timed##name(type *lock, const struct timespec *time)                          \
    {                                                                                              \
        return acquire(object(lock), action, until(CLOCK_REALTIME, time));                         \
    }                                                                                              \
    WEAK int prefix##clock##name(type *lock, clockid_t clock_id, const struct timespec *time)      \
    {                                                                                              \
        return acquire(object(lock), action, until(clock_id, time));                               \
    }

/* Mutexes. */

static void set_type(struct object *object, int type)
{
    object->recursive = type == PTHREAD_MUTEX_RECURSIVE;
    object->checks_errors = type == PTHREAD_MUTEX_ERRORCHECK;
}

static struct object *mutex_object(pthread_mutex_t *mutex)
{
    bool is_new;
    struct object *object = object_for(mutex, &mutex->word, OBJECT_MUTEX, &is_new);
    if (is_new)
        set_type(object, mutex->type);
    return object;
}

WEAK int pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attr)
{
    struct object *object = mutex_object(mutex);
    operate(object, ACTION_INIT, 0);
    *mutex = (pthread_mutex_t){.word = KNOWN};
    if (attr) {
        mutex->type = attr->type;
        mutex->protocol = attr->protocol;
        mutex->ceiling = attr->ceiling;
    }
    if (attr && attr->robust)
        make_robust(object);
    set_type(object, mutex->type);
    return 0;
}

WEAK int pthread_mutex_destroy(pthread_mutex_t *mutex)
{
    return operate(mutex_object(mutex), ACTION_DESTROY, 0);
}

LOCK_FUNCTIONS(pthread_mutex_, lock, pthread_mutex_t, mutex_object, ACTION_ACQUIRE)

WEAK int pthread_mutex_unlock(pthread_mutex_t *mutex)
{
    return operate(mutex_object(mutex), ACTION_RELEASE, 0);
}

WEAK int pthread_mutex_consistent(pthread_mutex_t *mutex)
{
    struct object *object = mutex_object(mutex);
    return object->owner == current && exchange(&object->inconsistent, false) ? 0 : EINVAL;
}

/* Conditions. */

WEAK int pthread_cond_init(pthread_cond_t *condition, const pthread_condattr_t *attr)
{
    operate(simple_object(condition, OBJECT_CONDITION), ACTION_INIT, 0);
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

/* Read-write locks. */

static struct object *rwlock_object(pthread_rwlock_t *lock)
{
    struct object *object = simple_object(lock, OBJECT_RWLOCK);
    object->checks_errors = true;
    return object;
}

WEAK int pthread_rwlock_init(pthread_rwlock_t *lock, const pthread_rwlockattr_t *attr)
{
    (void)attr;
    return operate(rwlock_object(lock), ACTION_INIT, 0);
}

WEAK int pthread_rwlock_destroy(pthread_rwlock_t *lock)
{
    return operate(rwlock_object(lock), ACTION_DESTROY, 0);
}

LOCK_FUNCTIONS(pthread_rwlock_, rdlock, pthread_rwlock_t, rwlock_object, ACTION_ACQUIRE_SHARED)
LOCK_FUNCTIONS(pthread_rwlock_, wrlock, pthread_rwlock_t, rwlock_object, ACTION_ACQUIRE)

WEAK int pthread_rwlock_unlock(pthread_rwlock_t *lock)
{
    return operate(rwlock_object(lock), ACTION_RELEASE, 0);
}

/* Spinlocks. */

WEAK int pthread_spin_init(pthread_spinlock_t *lock, int shared)
{
    (void)shared;
    return operate(simple_object(lock, OBJECT_SPINLOCK), ACTION_INIT, 0);
}

WEAK int pthread_spin_destroy(pthread_spinlock_t *lock)
{
    return operate(simple_object(lock, OBJECT_SPINLOCK), ACTION_DESTROY, 0);
}

WEAK int pthread_spin_lock(pthread_spinlock_t *lock)
{
    return acquire(simple_object(lock, OBJECT_SPINLOCK), ACTION_ACQUIRE, TIMEOUT_NEVER);
}

WEAK int pthread_spin_trylock(pthread_spinlock_t *lock)
{
    return acquire(simple_object(lock, OBJECT_SPINLOCK), ACTION_ACQUIRE, 0);
}

WEAK int pthread_spin_unlock(pthread_spinlock_t *lock)
{
    return operate(simple_object(lock, OBJECT_SPINLOCK), ACTION_RELEASE, 0);
}

/* Barriers. */

WEAK int pthread_barrier_init(pthread_barrier_t *barrier, const pthread_barrierattr_t *attr,
                              unsigned count)
{
    (void)attr;
    return count ? operate(simple_object(barrier, OBJECT_BARRIER), ACTION_INIT, count) : EINVAL;
}

WEAK int pthread_barrier_destroy(pthread_barrier_t *barrier)
{
    return operate(simple_object(barrier, OBJECT_BARRIER), ACTION_DESTROY, 0);
}

WEAK int pthread_barrier_wait(pthread_barrier_t *barrier)
{
    struct object *object = simple_object(barrier, OBJECT_BARRIER);
    if (submit_on(object, ACTION_WAIT, 0, 0) == 1)
        return PTHREAD_BARRIER_SERIAL_THREAD;
    return (int)-wait_in_queue(object, TIMEOUT_NEVER, false);
}

/* pthread_once, and the lock of a stream. */

static void give_up_once(void *object)
{
    operate(object, ACTION_RELEASE, false);
}

WEAK int pthread_once(pthread_once_t *once, void (*function)(void))
{
    struct object *object = simple_object(once, OBJECT_ONCE);
    acquire(object, ACTION_ACQUIRE, TIMEOUT_NEVER);
    if (!object->done) {
        pthread_cleanup_push(give_up_once, object);
        function();
        pthread_cleanup_pop(false);
    }
    return operate(object, ACTION_RELEASE, true);
}

static struct object *stream_object(FILE *stream)
{
    struct object *object = object_at((uintptr_t)stream, OBJECT_MUTEX);
    object->recursive = true;
    return object;
}

WEAK void flockfile(FILE *stream)
{
    acquire(stream_object(stream), ACTION_ACQUIRE, TIMEOUT_NEVER);
}

WEAK int ftrylockfile(FILE *stream)
{
    return acquire(stream_object(stream), ACTION_ACQUIRE, 0);
}

WEAK void funlockfile(FILE *stream)
{
    operate(stream_object(stream), ACTION_RELEASE, 0);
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
        return fail_with(EINVAL);
    bool is_new;
    operate(object_for(semaphore, &semaphore->state.waiters, OBJECT_SEMAPHORE, &is_new),
            ACTION_INIT, value);
    *semaphore = (sem_t){.state = {.value = value, .waiters = KNOWN}};
    return 0;
}

WEAK int sem_destroy(sem_t *semaphore)
{
    struct object *object = semaphore_object(semaphore);
    return fail_with(semaphore->named ? EINVAL : operate(object, ACTION_DESTROY, 0));
}

WEAK int sem_clockwait(sem_t *semaphore, clockid_t clock_id, const struct timespec *time)
{
    int64_t timeout = until(clock_id, time);
    long result = timeout < 0
                      ? -EINVAL
                      : submit_on(semaphore_object(semaphore), ACTION_ACQUIRE, true, timeout);
    if (result == -EINTR)
        __thread_exit(PTHREAD_CANCELED);
    return fail_with(error_of(result));
}

WEAK int sem_wait(sem_t *semaphore)
{
    return sem_clockwait(semaphore, CLOCK_MONOTONIC, NULL);
}

WEAK int sem_timedwait(sem_t *semaphore, const struct timespec *time)
{
    return sem_clockwait(semaphore, CLOCK_REALTIME, time);
}

WEAK int sem_trywait(sem_t *semaphore)
{
    return fail_with(acquire(semaphore_object(semaphore), ACTION_ACQUIRE, 0) ? EAGAIN : 0);
}

WEAK int sem_post(sem_t *semaphore)
{
    return fail_with(operate(semaphore_object(semaphore), ACTION_RELEASE, 0));
}

WEAK int sem_getvalue(sem_t *semaphore, int *value)
{
    *value = (int)submit_on(semaphore_object(semaphore), ACTION_VALUE, 0, 0);
    return 0;
}
