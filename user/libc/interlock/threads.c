/* Threads, for <interlock.h>. They begin and end in user/libc/thread/, as POSIX threads do. */
#include "lib/string.h"
#include "user/libc/thread/thread.h"
#include <interlock.h>

static int create(const char *name, void (*function)(void *), void *argument, int priority,
                  uint32_t cpus)
{
    if (!function)
        return -EFAULT;
    struct thread_start start = {.priority = priority, .policy = -1, .affinity = cpus};
    if (name)
        string_copy(start.name, name, sizeof(start.name));

    struct thread *thread = __thread_allocate(NULL, STACK_SIZE_DEFAULT, &start);
    if (!thread)
        return -EAGAIN;
    thread->procedure = function;
    thread->argument = argument;
    return __thread_launch(thread, &start);
}

WEAK int thread_create(const char *name, void (*function)(void *), void *argument)
{
    return create(name, function, argument, -1, 0);
}

WEAK int thread_create_at(const char *name, void (*function)(void *), void *argument, int priority,
                          uint32_t cpus)
{
    return create(name, function, argument, priority, cpus);
}

WEAK int thread_join(int thread)
{
    return __thread_join(thread == 0 ? __self : __thread_find(thread), NULL, NO_DEADLINE);
}

WEAK void thread_exit(void)
{
    __thread_exit(NULL);
}

WEAK int thread_self(void)
{
    return __thread_id();
}

WEAK int thread_yield(void)
{
    return (int)__syscall(SYS_thread_yield, 0, 0, 0, 0);
}

WEAK int thread_sleep(int64_t duration)
{
    return (int)__syscall(SYS_thread_sleep, duration, 0, 0, 0);
}

WEAK int thread_set_priority(int thread, int priority)
{
    return (int)__syscall(SYS_thread_set_priority, thread, priority, 0, 0);
}

WEAK int thread_set_policy(int thread, int policy)
{
    return (int)__syscall(SYS_thread_set_policy, thread, policy, 0, 0);
}

WEAK int thread_set_affinity(int thread, uint32_t cpus)
{
    return (int)__syscall(SYS_thread_set_affinity, thread, cpus, 0, 0);
}

WEAK int thread_set_name(int thread, const char *name)
{
    return (int)__syscall(SYS_thread_set_name, thread, (long)name, 0, 0);
}

WEAK int thread_get_priority(int thread)
{
    struct thread_info info;
    long result = __syscall(SYS_thread_get_info, thread, (long)&info, 0, 0);
    return result < 0 ? (int)result : info.priority;
}

WEAK int thread_get_info(int thread, struct thread_info *info)
{
    return (int)__syscall(SYS_thread_get_info, thread, (long)info, 0, 0);
}
