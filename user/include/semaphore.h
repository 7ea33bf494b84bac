/* POSIX semaphores. A function returns -1 (or SEM_FAILED) and sets errno when it fails. */
#ifndef _SEMAPHORE_H
#define _SEMAPHORE_H

#include <limits.h>
#include <stdint.h>
#include <sys/types.h>
#include <time.h>

#define SEM_FAILED ((sem_t *)0)

/* One compare-and-swap of `all` changes the value and learns whether anyone waits. */
union __semaphore_state {
    uint64_t all;
    struct {
        uint32_t value; /* The futex. */
        uint32_t waiters;
    };
};

typedef struct {
    union __semaphore_state state;
    int named; /* Then it is the kernel's semaphore `handle`, and `state` is not used. */
    int handle;
    uint64_t holders; /* For the kernel's reports: see struct futex_notes. */
} sem_t;

int sem_init(sem_t *semaphore, int shared, unsigned value);
int sem_destroy(sem_t *semaphore);
int sem_wait(sem_t *semaphore);
int sem_trywait(sem_t *semaphore);
int sem_timedwait(sem_t *semaphore, const struct timespec *deadline);
int sem_clockwait(sem_t *semaphore, clockid_t clock_id, const struct timespec *deadline);
int sem_post(sem_t *semaphore);
int sem_getvalue(sem_t *semaphore, int *value);

/* Semaphores that processes share by name. With O_CREAT, a mode and a first value follow. */
sem_t *sem_open(const char *name, int flags, ...);
int sem_close(sem_t *semaphore);
int sem_unlink(const char *name);

#endif
