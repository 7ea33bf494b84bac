/* Mutexes, read-write locks, spinlocks, pthread_once and flockfile, in place of the library's. */
#include "posix.h"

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

struct object *mutex_object(pthread_mutex_t *mutex)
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
