/* The sem_ and sched_ functions report failure in the old way: -1, with the cause in errno. */
#ifndef LIBC_THREAD_POSIX_ERROR_H
#define LIBC_THREAD_POSIX_ERROR_H

#include "user/libc/process.h"

/* What such a function returns for an error number, or for 0. */
static inline int fail_with(int error)
{
    return (int)__posix_result(-error);
}

/* The error number in a system call's result, or 0. */
static inline int error_of(long result)
{
    return result < 0 ? (int)-result : 0;
}

#endif
