/*
 * The fast paths of user/libc/thread/mutex.c once more, for gcc to inline in an optimized program.
 * Under QEMU a call and its return cost several times what the lock does.
 */
#ifndef _BITS_INLINE_MUTEX_H
#define _BITS_INLINE_MUTEX_H

/* The thread's id, or 0 if the functions must be called: during a trace, and in a program that
 * defines them itself. */
extern __thread uint32_t __inline_id __attribute__((__tls_model__("local-exec")));

/* The library is not hosted. `check` and `judge`, which compile with hooks, need every call. So
 * does gdb, where a breakpoint would be hit both here and in the function. */
#if defined __OPTIMIZE__ && __STDC_HOSTED__ && !defined __SANITIZE_THREAD__ &&                     \
    !defined __NO_INLINE_MUTEX && !defined pthread_mutex_lock && !defined pthread_mutex_unlock

int __call_mutex_lock(pthread_mutex_t *) __asm__("pthread_mutex_lock");
int __call_mutex_unlock(pthread_mutex_t *) __asm__("pthread_mutex_unlock");

#define __SWAP_OWNER(mutex, from, to)                                                              \
    __builtin_expect(__inline_id && !((mutex)->special & __MUTEX_KEEPS_BOOKS) &&                   \
                         __sync_bool_compare_and_swap(&(mutex)->word, from, to),                   \
                     1)

extern __inline __attribute__((__gnu_inline__)) int pthread_mutex_lock(pthread_mutex_t *__mutex)
{
    return __SWAP_OWNER(__mutex, 0, __inline_id) ? 0 : __call_mutex_lock(__mutex);
}

extern __inline __attribute__((__gnu_inline__)) int pthread_mutex_unlock(pthread_mutex_t *__mutex)
{
    return __SWAP_OWNER(__mutex, __inline_id, 0) ? 0 : __call_mutex_unlock(__mutex);
}

#endif
#endif
