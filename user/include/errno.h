/* Error numbers, and each thread's errno. */
#ifndef _ERRNO_H
#define _ERRNO_H

#include <interlock/errors.h>

#define EWOULDBLOCK EAGAIN
#define EDEADLOCK   EDEADLK
#define EOPNOTSUPP  ENOTSUP

extern _Thread_local int __errno;
#define errno __errno

#endif
