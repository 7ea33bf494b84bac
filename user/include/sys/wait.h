/* Interlock has no fork. This header lets a program that only includes it build. */
#ifndef _SYS_WAIT_H
#define _SYS_WAIT_H

#include <signal.h>

#define WNOHANG   1
#define WUNTRACED 2

#define WTERMSIG(status)    ((status)&0x7f)
#define WEXITSTATUS(status) (((status) >> 8) & 0xff)
#define WIFEXITED(status)   (WTERMSIG(status) == 0)
#define WIFSIGNALED(status) (WTERMSIG(status) != 0)

__MISSING(pid_t, wait, "way to copy a process");
__MISSING(pid_t, waitpid, "way to copy a process");

#endif
