/* Error numbers. They have Linux's values, so that a program prints the same ones on both. */
#ifndef INTERLOCK_ERRORS_H
#define INTERLOCK_ERRORS_H

#define EPERM           1
#define ENOENT          2
#define ESRCH           3
#define EINTR           4
#define EIO             5
#define E2BIG           7
#define ENOEXEC         8
#define EBADF           9
#define ECHILD          10
#define EAGAIN          11
#define ENOMEM          12
#define EACCES          13
#define EFAULT          14
#define EBUSY           16
#define EEXIST          17
#define EINVAL          22
#define ENFILE          23
#define EMFILE          24
#define ENOTTY          25
#define ENOSPC          28
#define EPIPE           32
#define EDOM            33
#define ERANGE          34
#define EDEADLK         35
#define ENAMETOOLONG    36
#define ENOSYS          38
#define EOVERFLOW       75
#define EILSEQ          84
#define ENOTSUP         95
#define ETIMEDOUT       110
#define ECANCELED       125
#define EOWNERDEAD      130
#define ENOTRECOVERABLE 131

#endif
