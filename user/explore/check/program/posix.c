/*
 * The objects of <pthread.h> and <semaphore.h>, in place of the library's. The model keeps their
 * state. One word of the program's object is a mark, by which a new object is told from an old one
 * at the same address, from a copy, and from bytes that were never made into one.
 */
#include "program.h"
#include "user/libc/thread/posix_error.h"
#include <semaphore.h>

static void set_mark(struct object *object, volatile void *mark)
{
    object->mark = mark;
    *object->mark = mark_of(object);
}

/* Gives the object, which is reset unless its mark is its own. */
static struct object *look_at(const volatile void *address, volatile void *mark,
                              enum object_kind kind, enum mark_kind *seen)
{
    drain_stores();
    struct range range = {(uintptr_t)mark, sizeof(uint32_t), true};
    const char *fault = memory_fault(&range);
    if (fault)
        fail(fault, (uintptr_t)address, 0, NULL);

    struct object *object = object_at((uintptr_t)address, kind);
    *seen = mark_kind(object, *(volatile uint32_t *)mark);
    if (*seen != MARK_OWN)
        object_reset(object);
    return object;
}

/* A copy of a free object works with glibc, as an object of its own. */
static struct object *object_for(const volatile void *address, volatile void *mark,
                                 enum object_kind kind, bool *is_new)
{
    enum mark_kind seen;
    struct object *object = look_at(address, mark, kind, &seen);
    *is_new = seen != MARK_OWN;
    if (!*is_new)
        return object;
    if (seen == MARK_RUBBISH && !plan.is_version_1)
        fail("never-initialized", (uintptr_t)address, kind, NULL);
    if (seen == MARK_OF_BUSY_COPY && kind != OBJECT_ONCE)
        fail("copied-held", (uintptr_t)address, 0, NULL);
    object->done = seen == MARK_OF_BUSY_COPY;
    set_mark(object, mark);
    return object;
}

static struct object *simple_object(const volatile void *address, enum object_kind kind)
{
    bool is_new;
    return object_for(address, (void *)address, kind, &is_new);
}

/* The caller fills the program's object in, all in the same step, and leaves the mark as it is. */
static struct object *initialize_at(const volatile void *address, volatile void *mark,
                                    enum object_kind kind, uint64_t count)
{
    enum mark_kind seen;
    struct object *object = look_at(address, mark, kind, &seen);
    submit_on(object, ACTION_INIT, count, 0);
    set_mark(object, mark);
    return object;
}

/* No attribute has a value with that byte in it, and their structures have no padding. */
static void require_attributes(const void *attr, size_t size)
{
    for (size_t i = 0; attr && i < size && !plan.is_version_1; i++)
        if (((const uint8_t *)attr)[i] == UNWRITTEN)
            fail("never-initialized", (uintptr_t)attr, OBJECT_NONE, NULL);
}

static int operate(struct object *object, enum action action, uint64_t value)
{
    long result = submit_on(object, action, value, 0);
    return result < 0 ? (int)-result : 0;
}

static int acquire(struct object *object, enum action action, int64_t timeout)
{
    return (int)-submit_on(object, action, 0, timeout);
}

static int64_t until(clockid_t clock_id, const struct timespec *time)
{
    return timeout_until((struct deadline){clock_id, time});
}

/* The four ways to ask for a lock. */
#define LOCK_FUNCTIONS(prefix, name, type, take)                                                   \
    WEAK HOT int prefix##name(type *lock)                                                          \
    {                                                                                              \
        return take(lock, TIMEOUT_NEVER);                                                          \
    }                                                                                              \
    WEAK int prefix##try##name(type *lock)                                                         \
    {                                                                                              \
        return take(lock, 0);                                                                      \
    }                                                                                              \
    WEAK int prefix##clock##name(type *lock, clockid_t clock_id, const struct timespec *time)      \
    {                                                                                              \
        /* A lock that is free is taken with no look at the deadline. */                           \
        if (plan.tolerates_misuse && time && !__timespec_valid(time)) {                            \
            int error = take(lock, 0);                                                             \
            if (error != EBUSY)                                                                    \
                return error;                                                                      \
        }                                                                                          \
        int64_t timeout = until(clock_id, time);                                                   \
        return timeout < 0 ? EINVAL : take(lock, timeout);                                         \
    }                                                                                              \
    WEAK int prefix##timed##name(type *lock, const struct timespec *time)                          \
    {                                                                                              \
        return prefix##clock##name(lock, CLOCK_REALTIME, time);                                    \
    }

/* Mutexes. */

static void take_attributes(struct object *object, const pthread_mutex_t *mutex)
{
    object->recursive = mutex->type == PTHREAD_MUTEX_RECURSIVE;
    object->checks_errors = mutex->type == PTHREAD_MUTEX_ERRORCHECK;
    object->protocol = plan.is_version_1 ? PTHREAD_PRIO_NONE : mutex->protocol;
    if (mutex->robust)
        make_robust(object);
}

static struct object *mutex_object(pthread_mutex_t *mutex)
{
    bool is_new;
    struct object *object = object_for(mutex, &mutex->word, OBJECT_MUTEX, &is_new);
    if (is_new)
        take_attributes(object, mutex);
    return object;
}

WEAK int pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attr)
{
    struct object *object = initialize_at(mutex, &mutex->word, OBJECT_MUTEX, 0);
    *mutex = (pthread_mutex_t){.word = mutex->word};
    require_attributes(attr, sizeof *attr);
    if (attr) {
        mutex->type = attr->type;
        mutex->protocol = attr->protocol;
        mutex->robust = attr->robust;
        mutex->ceiling = attr->ceiling;
    }
    take_attributes(object, mutex);
    return 0;
}

WEAK int pthread_mutex_destroy(pthread_mutex_t *mutex)
{
    return operate(mutex_object(mutex), ACTION_DESTROY, 0);
}

/* A ceiling is for real-time threads that are not above it. */
static int take_mutex(pthread_mutex_t *mutex, int64_t timeout)
{
    struct object *object = mutex_object(mutex);
    if (!WITH_KERNEL && object->protocol == PTHREAD_PRIO_PROTECT && object->owner != current &&
        (current->priority == 0 || current->priority > mutex->ceiling))
        return refuse("pthread_mutex_lock", EINVAL);
    return acquire(object, ACTION_ACQUIRE, timeout);
}

LOCK_FUNCTIONS(pthread_mutex_, lock, pthread_mutex_t, take_mutex)

WEAK HOT int pthread_mutex_unlock(pthread_mutex_t *mutex)
{
    return operate(mutex_object(mutex), ACTION_RELEASE, 0);
}

WEAK int pthread_mutex_consistent(pthread_mutex_t *mutex)
{
    struct object *object = mutex_object(mutex);
    if (WITH_KERNEL && object->owner == current && object->inconsistent)
        make_real_mutex_consistent(object);
    return object->owner == current && exchange(&object->inconsistent, false)
               ? 0
               : refuse("pthread_mutex_consistent", EINVAL);
}

WEAK int pthread_mutex_setprioceiling(pthread_mutex_t *mutex, int ceiling, int *old_ceiling)
{
    struct object *object = mutex_object(mutex);
    if (mutex->protocol != PTHREAD_PRIO_PROTECT || !__is_valid_priority(SCHED_FIFO, ceiling))
        return refuse("pthread_mutex_setprioceiling", EINVAL);
    bool must_lock = object->owner != current && !WITH_KERNEL;
    if (WITH_KERNEL)
        set_real_ceiling(object, ceiling);
    if (must_lock)
        acquire(object, ACTION_ACQUIRE, TIMEOUT_NEVER);
    int old = exchange(&mutex->ceiling, ceiling);
    if (old_ceiling)
        *old_ceiling = old;
    return must_lock ? operate(object, ACTION_RELEASE, 0) : 0;
}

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

/* Read-write locks. */

static struct object *rwlock_object(pthread_rwlock_t *lock)
{
    struct object *object = simple_object(lock, OBJECT_RWLOCK);
    object->checks_errors = true;
    return object;
}

WEAK int pthread_rwlock_init(pthread_rwlock_t *lock, const pthread_rwlockattr_t *attr)
{
    initialize_at(lock, lock, OBJECT_RWLOCK, 0)->checks_errors = true;
    require_attributes(attr, sizeof *attr);
    lock->kind = attr ? attr->kind : PTHREAD_RWLOCK_DEFAULT_NP;
    return 0;
}

WEAK int pthread_rwlock_destroy(pthread_rwlock_t *lock)
{
    return operate(rwlock_object(lock), ACTION_DESTROY, 0);
}

static int take_to_read(pthread_rwlock_t *lock, int64_t timeout)
{
    return acquire(rwlock_object(lock), ACTION_ACQUIRE_SHARED, timeout);
}

static int take_to_write(pthread_rwlock_t *lock, int64_t timeout)
{
    struct object *object = rwlock_object(lock);
    if (lock->kind == PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP && timeout != 0 &&
        !plan.is_version_1)
        operate(object, ACTION_QUEUE, 0);
    return acquire(object, ACTION_ACQUIRE, timeout);
}

LOCK_FUNCTIONS(pthread_rwlock_, rdlock, pthread_rwlock_t, take_to_read)
LOCK_FUNCTIONS(pthread_rwlock_, wrlock, pthread_rwlock_t, take_to_write)

WEAK int pthread_rwlock_unlock(pthread_rwlock_t *lock)
{
    return operate(rwlock_object(lock), ACTION_RELEASE, 0);
}

/* Spinlocks. */

WEAK int pthread_spin_init(pthread_spinlock_t *lock, int shared)
{
    (void)shared;
    initialize_at(lock, lock, OBJECT_SPINLOCK, 0);
    return 0;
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

/* pthread_once, and the lock of a stream. */

static void give_up_once(void *object)
{
    operate(object, ACTION_RELEASE, false);
}

WEAK int pthread_once(pthread_once_t *once, void (*function)(void))
{
    struct object *object = simple_object(once, OBJECT_ONCE);
    if (WITH_KERNEL)
        return call_real_once(object, function);
    acquire(object, ACTION_ACQUIRE, TIMEOUT_NEVER);
    if (!object->done) {
        pthread_cleanup_push(give_up_once, object);
        function();
        pthread_cleanup_pop(false);
    }
    return operate(object, ACTION_RELEASE, true);
}

struct object *stream_object(const FILE *stream)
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
