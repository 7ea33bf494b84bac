/* Interlock has no System V IPC. This header lets a program that only includes it build. */
#ifndef _SYS_IPC_H
#define _SYS_IPC_H

#include <bits/attributes.h>
#include <sys/types.h>

#define IPC_PRIVATE ((key_t)0)
#define IPC_CREAT   01000
#define IPC_EXCL    02000
#define IPC_NOWAIT  04000
#define IPC_RMID    0
#define IPC_SET     1
#define IPC_STAT    2

__MISSING(key_t, ftok, "System V IPC");

#endif
