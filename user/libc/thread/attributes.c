/*
 * Attribute objects. They only carry settings to pthread_create or to an object's init function,
 * and own nothing that `destroy` would have to free.
 */
#include "user/libc/thread/thread.h"

/* Defines pthread_OBJECT_setNAME and pthread_OBJECT_getNAME. `is_valid` speaks of `value`. */
#define ATTRIBUTE(object, name, type, field, is_valid)                                             \
    WEAK int pthread_##object##_set##name(pthread_##object##_t *attr, type value)                  \
    {                                                                                              \
        if (!(is_valid))                                                                           \
            return EINVAL;                                                                         \
        attr->field = value;                                                                       \
        return 0;                                                                                  \
    }                                                                                              \
    WEAK int pthread_##object##_get##name(const pthread_##object##_t *attr,                        \
                                          __typeof__(type) *value)                                 \
    {                                                                                              \
        *value = attr->field;                                                                      \
        return 0;                                                                                  \
    }

/* Defines pthread_OBJECT_init, which sets the given fields and clears the rest, and _destroy. */
#define DEFAULTS(object, ...)                                                                      \
    WEAK int pthread_##object##_init(pthread_##object##_t *attr)                                   \
    {                                                                                              \
        *attr = (pthread_##object##_t){__VA_ARGS__};                                               \
        return 0;                                                                                  \
    }                                                                                              \
    WEAK int pthread_##object##_destroy(pthread_##object##_t *attr)                                \
    {                                                                                              \
        (void)attr;                                                                                \
        return 0;                                                                                  \
    }

static bool within(int value, int first, int last)
{
    return value >= first && value <= last;
}

/* Both values work alike, as processes share no memory to put an object in. */
static bool is_sharing(int value)
{
    return within(value, PTHREAD_PROCESS_PRIVATE, PTHREAD_PROCESS_SHARED);
}

DEFAULTS(mutexattr, .ceiling = 1)
ATTRIBUTE(mutexattr, type, int, type, within(value, PTHREAD_MUTEX_NORMAL, PTHREAD_MUTEX_ERRORCHECK))
ATTRIBUTE(mutexattr, protocol, int, protocol,
          within(value, PTHREAD_PRIO_NONE, PTHREAD_PRIO_PROTECT))
ATTRIBUTE(mutexattr, prioceiling, int, ceiling, __is_valid_priority(SCHED_FIFO, value))
ATTRIBUTE(mutexattr, robust, int, robust,
          within(value, PTHREAD_MUTEX_STALLED, PTHREAD_MUTEX_ROBUST))
ATTRIBUTE(mutexattr, pshared, int, shared, is_sharing(value))

DEFAULTS(condattr, .clock = CLOCK_REALTIME)
ATTRIBUTE(condattr, clock, clockid_t, clock, is_deadline_clock(value))
ATTRIBUTE(condattr, pshared, int, shared, is_sharing(value))

DEFAULTS(rwlockattr, .kind = PTHREAD_RWLOCK_DEFAULT_NP)
ATTRIBUTE(rwlockattr, kind_np, int, kind,
          within(value, 0, PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP))
ATTRIBUTE(rwlockattr, pshared, int, shared, is_sharing(value))

DEFAULTS(barrierattr, .shared = PTHREAD_PROCESS_PRIVATE)
ATTRIBUTE(barrierattr, pshared, int, shared, is_sharing(value))

DEFAULTS(attr, .stack_size = STACK_SIZE_DEFAULT, .guard_size = USER_PAGE_SIZE)
ATTRIBUTE(attr, detachstate, int, detach_state,
          within(value, PTHREAD_CREATE_JOINABLE, PTHREAD_CREATE_DETACHED))
ATTRIBUTE(attr, stacksize, size_t, stack_size, value >= PTHREAD_STACK_MIN)
ATTRIBUTE(attr, guardsize, size_t, guard_size, value <= GUARD_SIZE)
ATTRIBUTE(attr, inheritsched, int, inherit,
          within(value, PTHREAD_INHERIT_SCHED, PTHREAD_EXPLICIT_SCHED))
ATTRIBUTE(attr, schedpolicy, int, policy, within(value, SCHED_OTHER, SCHED_RR))

WEAK int pthread_attr_setschedparam(pthread_attr_t *attr, const struct sched_param *param)
{
    if (!__is_valid_priority(attr->policy, param->sched_priority))
        return EINVAL;
    attr->priority = param->sched_priority;
    return 0;
}

WEAK int pthread_attr_getschedparam(const pthread_attr_t *attr, struct sched_param *param)
{
    param->sched_priority = attr->priority;
    return 0;
}

WEAK int pthread_attr_setstack(pthread_attr_t *attr, void *stack, size_t size)
{
    if (size < PTHREAD_STACK_MIN)
        return EINVAL;
    attr->stack = stack;
    attr->stack_size = size;
    return 0;
}

WEAK int pthread_attr_getstack(const pthread_attr_t *attr, void **stack, size_t *size)
{
    *stack = attr->stack;
    *size = attr->stack_size;
    return 0;
}

/* Every thread competes with all others in the system, so there is nothing to store. */
WEAK int pthread_attr_setscope(pthread_attr_t *attr, int scope)
{
    (void)attr;
    if (scope == PTHREAD_SCOPE_SYSTEM)
        return 0;
    return scope == PTHREAD_SCOPE_PROCESS ? ENOTSUP : EINVAL;
}

WEAK int pthread_attr_getscope(const pthread_attr_t *attr, int *scope)
{
    (void)attr;
    *scope = PTHREAD_SCOPE_SYSTEM;
    return 0;
}

WEAK int pthread_attr_setaffinity_np(pthread_attr_t *attr, size_t size, const cpu_set_t *set)
{
    uint32_t mask = __cpu_set_to_mask(set, size);
    if (mask == 0)
        return EINVAL;
    attr->affinity = mask;
    return 0;
}

WEAK int pthread_attr_getaffinity_np(const pthread_attr_t *attr, size_t size, cpu_set_t *set)
{
    return __cpu_set_from_mask(set, size, attr->affinity ? attr->affinity : CPUS_ALL);
}

WEAK int pthread_getattr_np(pthread_t handle, pthread_attr_t *attr)
{
    struct thread *thread = thread_from(handle);
    cpu_set_t cpus;
    int error = __get_affinity(thread, sizeof(cpus), &cpus);
    if (error)
        return error;
    *attr = (pthread_attr_t){
        .stack = thread->stack,
        .stack_size = thread->stack_size,
        .guard_size = USER_PAGE_SIZE,
        .detach_state = load(&thread->fate) == FATE_DETACHED,
        .affinity = __cpu_set_to_mask(&cpus, sizeof(cpus)),
    };
    return __get_scheduling(thread, &attr->policy, &attr->priority);
}
