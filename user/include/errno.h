/* Error numbers, and each thread's errno. */
#ifndef _ERRNO_H
#define _ERRNO_H

#include <interlock/errors.h>

#define EWOULDBLOCK EAGAIN
#define EDEADLOCK   EDEADLK
#define EOPNOTSUPP  ENOTSUP

/* A call, so that the `extern int errno;` of older books is still a valid declaration. */
int *__errno_location(void) __attribute__((__const__));
#define errno (*__errno_location())

#endif
