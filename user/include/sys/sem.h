/* Interlock has no System V semaphores. POSIX's are in <semaphore.h>. */
#ifndef _SYS_SEM_H
#define _SYS_SEM_H

#include <sys/ipc.h>

#define SEM_UNDO 0x1000
#define GETVAL   12
#define GETALL   13
#define SETVAL   16
#define SETALL   17

struct sembuf {
    unsigned short sem_num;
    short sem_op, sem_flg;
};

__MISSING(int, semget, "System V IPC");
__MISSING(int, semop, "System V IPC");
__MISSING(int, semctl, "System V IPC");

#endif
