/* The library's way in to pthread_mutex_t. Each function returns 0 or an error number. */
#ifndef LIBC_THREAD_MUTEX_H
#define LIBC_THREAD_MUTEX_H

#include "user/libc/thread/lock.h"
#include "user/libc/thread/thread.h"
#include "user/libc/thread/trace.h"

/* pthread_mutex_lock and pthread_mutex_unlock, under names that no program replaces. */
int __mutex_lock(pthread_mutex_t *mutex);
int __mutex_unlock(pthread_mutex_t *mutex);

/* With NULL for `deadline` it only tries. */
int __special_mutex_lock(pthread_mutex_t *mutex, const struct deadline *deadline);
int __special_mutex_unlock(pthread_mutex_t *mutex);

#endif
