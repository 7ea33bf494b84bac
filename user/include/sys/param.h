/* BSD's small macros. */
#ifndef _SYS_PARAM_H
#define _SYS_PARAM_H

#include <limits.h>
#include <sys/types.h>
#include <unistd.h>

#define MAXPATHLEN       PATH_MAX
#define MIN(a, b)        (((a) < (b)) ? (a) : (b))
#define MAX(a, b)        (((a) > (b)) ? (a) : (b))
#define howmany(n, unit) (((n) + ((unit)-1)) / (unit))
#define roundup(n, unit) (howmany(n, unit) * (unit))
#define powerof2(n)      ((((n)-1) & (n)) == 0)

#endif
