/* The part of prelude.h that stands in for <semaphore.h> and <pthread.h>. */
#pragma GCC system_header

/* Each of these steps gives what it found: see sleeping.c. */
unsigned long __judge_take_unit(void *), __judge_give_unit(void *);
unsigned long __judge_take_mutex(volatile void *), __judge_give_mutex(volatile void *);
unsigned long __judge_join_waiters(void *), __judge_leave_waiters(void *);
unsigned long __judge_wake_one(void *), __judge_wake_all(void *);
unsigned long __judge_own_bit(void);
void __judge_require_plain(const void *mutex);

__JUDGE_INLINE int __judge_sem_init(void *semaphore, int shared, unsigned value)
{
    __atomic_store_n((unsigned *)semaphore, value, __ATOMIC_SEQ_CST);
    return 0;
}

__JUDGE_INLINE int __judge_sem_getvalue(void *semaphore, int *value)
{
    *value = __atomic_load_n((int *)semaphore, __ATOMIC_SEQ_CST);
    return 0;
}

__JUDGE_INLINE int __judge_sem_trywait(void *semaphore)
{
    return __judge_take_unit(semaphore) ? 0 : -1;
}

__JUDGE_INLINE int __judge_sem_wait(void *semaphore)
{
    while (!__judge_take_unit(semaphore))
        continue;
    return 0;
}

__JUDGE_INLINE int __judge_sem_post(void *semaphore)
{
    __judge_give_unit(semaphore);
    return 0;
}

__JUDGE_INLINE int __judge_pthread_spin_init(volatile void *lock, int shared)
{
    __atomic_store_n((volatile int *)lock, 0, __ATOMIC_SEQ_CST);
    return 0;
}

__JUDGE_INLINE int __judge_pthread_spin_trylock(volatile void *lock)
{
    return __judge_take_mutex(lock) ? 16 /* EBUSY */ : 0;
}

__JUDGE_INLINE int __judge_pthread_spin_lock(volatile void *lock)
{
    while (__judge_take_mutex(lock))
        continue;
    return 0;
}

__JUDGE_INLINE int __judge_pthread_spin_unlock(volatile void *lock)
{
    __judge_give_mutex(lock);
    return 0;
}

__JUDGE_INLINE int __judge_pthread_mutex_init(void *mutex, const void *attributes)
{
    return __judge_pthread_spin_init(mutex, 0);
}

__JUDGE_INLINE int __judge_pthread_mutex_trylock(void *mutex)
{
    int result = __judge_pthread_spin_trylock(mutex);
    __judge_require_plain(mutex);
    return result;
}

__JUDGE_INLINE int __judge_pthread_mutex_lock(void *mutex)
{
    __judge_pthread_spin_lock(mutex);
    __judge_require_plain(mutex);
    return 0;
}

__JUDGE_INLINE int __judge_pthread_mutex_unlock(void *mutex)
{
    return __judge_pthread_spin_unlock(mutex);
}

__JUDGE_INLINE int __judge_pthread_cond_init(void *condition, const void *attributes)
{
    __atomic_store_n((unsigned long *)condition, 0, __ATOMIC_SEQ_CST);
    return 0;
}

__JUDGE_INLINE int __judge_pthread_cond_wait(void *condition, void *mutex)
{
    __judge_join_waiters(condition);
    __judge_give_mutex(mutex);
    for (;;) {
        unsigned long signals = __judge_leave_waiters(condition) >> 8;
        if (signals & __judge_own_bit() * 0x01010101010101)
            return __judge_pthread_mutex_lock(mutex);
    }
}

__JUDGE_INLINE int __judge_pthread_cond_signal(void *condition)
{
    __judge_wake_one(condition);
    return 0;
}

__JUDGE_INLINE int __judge_pthread_cond_broadcast(void *condition)
{
    __judge_wake_all(condition);
    return 0;
}
