/* The standard streams by number, sleeping, and facts about the process and the machine. */
#ifndef _UNISTD_H
#define _UNISTD_H

#include <bits/attributes.h>
#include <bits/getopt.h>
#include <sys/types.h>

typedef int64_t intptr_t;

#define _POSIX_VERSION                    200809L
#define _POSIX_THREADS                    200809L
#define _POSIX_BARRIERS                   200809L
#define _POSIX_SEMAPHORES                 200809L
#define _POSIX_SPIN_LOCKS                 200809L
#define _POSIX_READER_WRITER_LOCKS        200809L
#define _POSIX_TIMEOUTS                   200809L
#define _POSIX_TIMERS                     200809L
#define _POSIX_MONOTONIC_CLOCK            200809L
#define _POSIX_THREAD_ATTR_STACKSIZE      200809L
#define _POSIX_THREAD_PRIORITY_SCHEDULING 200809L
#define _POSIX_THREAD_PRIO_INHERIT        200809L
#define _POSIX_THREAD_PRIO_PROTECT        200809L

#define STDIN_FILENO  0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2

#define F_OK 0
#define X_OK 1
#define W_OK 2
#define R_OK 4

#define _SC_CLK_TCK                2
#define _SC_PAGESIZE               30
#define _SC_PAGE_SIZE              _SC_PAGESIZE
#define _SC_SEM_VALUE_MAX          33
#define _SC_THREAD_KEYS_MAX        74
#define _SC_THREAD_STACK_MIN       75
#define _SC_THREAD_THREADS_MAX     76
#define _SC_NPROCESSORS_CONF       83
#define _SC_NPROCESSORS_ONLN       84
#define _SC_PHYS_PAGES             85
#define _SC_AVPHYS_PAGES           86
#define _SC_LEVEL1_DCACHE_LINESIZE 190

ssize_t read(int, void *, size_t);
ssize_t write(int, const void *, size_t);
int isatty(int);

unsigned sleep(unsigned);
int usleep(useconds_t);
int pause(void);

pid_t getpid(void);
long sysconf(int);
int getpagesize(void);
long syscall(long, ...);
__NORETURN void _exit(int);
#ifdef _GNU_SOURCE
pid_t gettid(void);
#endif

pid_t fork(void) __LACKING(fork, "way to copy a process");
__MISSING(pid_t, vfork, "way to copy a process");
__MISSING(pid_t, getppid, "way to copy a process");
int execl(const char *, const char *, ...) __LACKING(execl, "files");
int execlp(const char *, const char *, ...) __LACKING(execlp, "files");
int execv(const char *, char *const[]) __LACKING(execv, "files");
int execve(const char *, char *const[], char *const[]) __LACKING(execve, "files");
int execvp(const char *, char *const[]) __LACKING(execvp, "files");
__MISSING(int, close, "files");
__MISSING(int, dup, "files");
__MISSING(int, dup2, "files");
__MISSING(off_t, lseek, "files");
__MISSING(int, fsync, "files");
__MISSING(int, ftruncate, "files");
__MISSING(int, access, "files");
__MISSING(int, unlink, "files");
__MISSING(int, chdir, "files");
__MISSING(char *, getcwd, "files");
__MISSING(int, pipe, "pipes");
__MISSING(unsigned, alarm, "signals");
__MISSING(uid_t, getuid, "users");
__MISSING(uid_t, geteuid, "users");
__MISSING(int, nice, "nice values");
__MISSING(void *, sbrk, "program break");

#endif
