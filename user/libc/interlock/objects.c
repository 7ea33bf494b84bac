/* The kernel's synchronization objects, for <interlock.h>: one system call for each operation. */
#include "user/libc/internal.h"
#include <interlock.h>

WEAK int interrupts_disable(void)
{
    return (int)__syscall(SYS_interrupts_disable, 0, 0, 0, 0);
}

WEAK int interrupts_enable(void)
{
    return (int)__syscall(SYS_interrupts_enable, 0, 0, 0, 0);
}

WEAK int spinlock_create(const char *name)
{
    return (int)__syscall(SYS_spinlock_create, (long)name, 0, 0, 0);
}

WEAK int spinlock_lock(int spinlock)
{
    return (int)__syscall(SYS_spinlock_lock, spinlock, TIMEOUT_NEVER, 0, 0);
}

WEAK int spinlock_try_lock(int spinlock)
{
    return (int)__syscall(SYS_spinlock_lock, spinlock, 0, 0, 0);
}

WEAK int spinlock_timed_lock(int spinlock, int64_t timeout)
{
    return (int)__syscall(SYS_spinlock_lock, spinlock, timeout, 0, 0);
}

WEAK int spinlock_unlock(int spinlock)
{
    return (int)__syscall(SYS_spinlock_unlock, spinlock, 0, 0, 0);
}

WEAK int spinlock_destroy(int spinlock)
{
    return (int)__syscall(SYS_spinlock_destroy, spinlock, 0, 0, 0);
}

WEAK int mutex_create(const char *name, unsigned flags)
{
    return (int)__syscall(SYS_mutex_create, (long)name, flags, 0, 0);
}

WEAK int mutex_lock(int mutex)
{
    return (int)__syscall(SYS_mutex_lock, mutex, TIMEOUT_NEVER, 0, 0);
}

WEAK int mutex_try_lock(int mutex)
{
    return (int)__syscall(SYS_mutex_lock, mutex, 0, 0, 0);
}

WEAK int mutex_timed_lock(int mutex, int64_t timeout)
{
    return (int)__syscall(SYS_mutex_lock, mutex, timeout, 0, 0);
}

WEAK int mutex_unlock(int mutex)
{
    return (int)__syscall(SYS_mutex_unlock, mutex, 0, 0, 0);
}

WEAK int mutex_destroy(int mutex)
{
    return (int)__syscall(SYS_mutex_destroy, mutex, 0, 0, 0);
}

WEAK int semaphore_create(const char *name, int count, unsigned flags)
{
    return (int)__syscall(SYS_semaphore_create, (long)name, count, flags, 0);
}

WEAK int semaphore_wait(int semaphore)
{
    return (int)__syscall(SYS_semaphore_wait, semaphore, TIMEOUT_NEVER, 0, 0);
}

WEAK int semaphore_try_wait(int semaphore)
{
    return (int)__syscall(SYS_semaphore_wait, semaphore, 0, 0, 0);
}

WEAK int semaphore_timed_wait(int semaphore, int64_t timeout)
{
    return (int)__syscall(SYS_semaphore_wait, semaphore, timeout, 0, 0);
}

WEAK int semaphore_signal(int semaphore)
{
    return (int)__syscall(SYS_semaphore_signal, semaphore, 0, 0, 0);
}

WEAK int semaphore_value(int semaphore)
{
    return (int)__syscall(SYS_semaphore_value, semaphore, 0, 0, 0);
}

WEAK int semaphore_destroy(int semaphore)
{
    return (int)__syscall(SYS_semaphore_destroy, semaphore, 0, 0, 0);
}

WEAK int semaphore_open(const char *name, int count, unsigned flags)
{
    return (int)__syscall(SYS_semaphore_open, (long)name, count, flags, 0);
}

WEAK int semaphore_unlink(const char *name)
{
    return (int)__syscall(SYS_semaphore_unlink, (long)name, 0, 0, 0);
}

WEAK int condition_create(const char *name)
{
    return (int)__syscall(SYS_condition_create, (long)name, 0, 0, 0);
}

WEAK int condition_wait(int condition, int mutex)
{
    return (int)__syscall(SYS_condition_wait, condition, mutex, TIMEOUT_NEVER, 0);
}

WEAK int condition_timed_wait(int condition, int mutex, int64_t timeout)
{
    return (int)__syscall(SYS_condition_wait, condition, mutex, timeout, 0);
}

WEAK int condition_signal(int condition)
{
    return (int)__syscall(SYS_condition_signal, condition, 0, 0, 0);
}

WEAK int condition_broadcast(int condition)
{
    return (int)__syscall(SYS_condition_broadcast, condition, 0, 0, 0);
}

WEAK int condition_destroy(int condition)
{
    return (int)__syscall(SYS_condition_destroy, condition, 0, 0, 0);
}

WEAK int futex_wait(const volatile void *word, uint32_t expected)
{
    return (int)__syscall(SYS_futex_wait, (long)word, expected, TIMEOUT_NEVER, WAIT_FUTEX);
}

WEAK int futex_timed_wait(const volatile void *word, uint32_t expected, int64_t timeout)
{
    return (int)__syscall(SYS_futex_wait, (long)word, expected, timeout, WAIT_FUTEX);
}

WEAK int futex_wake(const volatile void *word, int count)
{
    return (int)__syscall(SYS_futex_wake, (long)word, count, 0, 0);
}
