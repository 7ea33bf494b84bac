/* Tells the kernel's trace of locks that it would not hear of otherwise. An acquisition is reported
 * after it and a release before it, so that no two holds of a mutex overlap in the trace. */
#ifndef LIBC_THREAD_TRACE_H
#define LIBC_THREAD_TRACE_H

#include "user/libc/internal.h"
#include <stdbool.h>

/* Set before main, and never changed. */
extern bool __tracing;

static inline void trace(enum trace_type type, enum wait_kind kind, const volatile void *lock)
{
    if (__builtin_expect(__tracing, false))
        __syscall(SYS_trace_lock, type, kind, (long)lock, 0);
}

/* Reports how an attempt ended, and hands back its error number. */
static inline int trace_outcome(int error, enum wait_kind kind, const volatile void *lock)
{
    trace(error == 0 || error == EOWNERDEAD ? TRACE_ACQUIRE : TRACE_GIVE_UP, kind, lock);
    return error;
}

#endif
