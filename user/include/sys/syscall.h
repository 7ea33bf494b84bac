/* The few Linux system calls that syscall() translates. Interlock's own are in <interlock.h>. */
#ifndef _SYS_SYSCALL_H
#define _SYS_SYSCALL_H

#define __NR_sched_yield 24
#define __NR_getpid      39
#define __NR_gettid      186
#define __NR_futex       202

#define SYS_sched_yield __NR_sched_yield
#define SYS_getpid      __NR_getpid
#define SYS_gettid      __NR_gettid
#define SYS_futex       __NR_futex

#endif
