/*
 * The types of POSIX threads. Their fields belong to the library; user/libc/thread/ has one file
 * for each. All zeros is a valid mutex, condition, read-write lock and once control.
 */
#ifndef _BITS_PTHREAD_TYPES_H
#define _BITS_PTHREAD_TYPES_H

#include <stddef.h>
#include <stdint.h>

typedef unsigned long pthread_t;
typedef unsigned pthread_key_t;
typedef int pthread_once_t;
typedef volatile int pthread_spinlock_t;

typedef struct {
    size_t stack_size;
    size_t guard_size;
    void *stack; /* The lowest address of a stack that the program supplies, or NULL. */
    int detach_state;
    int inherit;
    int policy;
    int priority;
    uint32_t affinity; /* 0 for the creator's own. */
} pthread_attr_t;

typedef struct __pthread_mutex {
    uint32_t word;    /* 0 when free, else the owner's id and perhaps FUTEX_WAITERS. */
    uint8_t type;     /* PTHREAD_MUTEX_NORMAL, _RECURSIVE or _ERRORCHECK. */
    uint8_t protocol; /* PTHREAD_PRIO_NONE, _INHERIT or _PROTECT. */
    uint8_t robust;
    uint8_t special; /* 0 if the three above are, or else one of the two values below. */

    /* Guarded by the mutex itself. */
    int ceiling;
    int health;             /* Of a robust mutex. */
    unsigned extra_locks;   /* Of a recursive mutex, beyond the first. */
    const void *last_owner; /* Tells an owner that exits whether this still is its mutex. */
} pthread_mutex_t;

#define __MUTEX_KEEPS_BOOKS   1
#define __MUTEX_ONLY_INHERITS 2 /* Until somebody has to wait, it is like the usual mutex. */

typedef struct {
    uint8_t type;
    uint8_t protocol;
    uint8_t robust;
    uint8_t shared;
    int ceiling;
} pthread_mutexattr_t;

typedef struct {
    uint32_t has_waiters; /* The futex. */
    uint32_t gate;
    int clock;
} pthread_cond_t;

typedef struct {
    int clock;
    int shared;
} pthread_condattr_t;

/* Each union below lets one compare-and-swap of `all` change several fields together. */

union __rwlock_state {
    uint64_t all;
    struct {
        uint32_t word;             /* The futex: the writer's id or 0, and flags for who sleeps. */
        uint32_t readers : 19;     /* Inside, or entitled to enter as soon as the writer leaves. */
        uint32_t writers_turn : 1; /* The lock came free while they waited, and is kept for one. */
        uint32_t waiting_writers : 12;
    };
};

typedef struct {
    union __rwlock_state state;
    int kind;
    uint64_t holders; /* For the kernel's reports: see struct futex_notes. */
} pthread_rwlock_t;

typedef struct {
    int kind;
    int shared;
} pthread_rwlockattr_t;

union __barrier_state {
    uint64_t all;
    struct {
        uint32_t round; /* The futex. */
        uint32_t arrived;
    };
};

typedef struct {
    union __barrier_state state;
    uint32_t visitors;
    unsigned count;
} pthread_barrier_t;

typedef struct {
    int shared;
} pthread_barrierattr_t;

#endif
