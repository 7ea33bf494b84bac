/* Interlock has no System V IPC. This header lets a program that only includes it build. */
#ifndef _SYS_SHM_H
#define _SYS_SHM_H

#include <sys/ipc.h>

#define SHM_RDONLY 010000

__MISSING(int, shmget, "System V IPC");
__MISSING(void *, shmat, "System V IPC");
__MISSING(int, shmdt, "System V IPC");
__MISSING(int, shmctl, "System V IPC");

#endif
