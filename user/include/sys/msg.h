/* Interlock has no System V IPC. This header lets a program that only includes it build. */
#ifndef _SYS_MSG_H
#define _SYS_MSG_H

#include <sys/ipc.h>

__MISSING(int, msgget, "System V IPC");
__MISSING(int, msgsnd, "System V IPC");
__MISSING(ssize_t, msgrcv, "System V IPC");
__MISSING(int, msgctl, "System V IPC");

#endif
