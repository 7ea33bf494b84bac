/* An operation is what a thread is about to do. A step is one that has been done. */
#ifndef CHECK_OPERATION_H
#define CHECK_OPERATION_H

#include "user/explore/check/base.h"

enum action {
    /* On memory. The thread makes the access itself, as soon as it has been chosen. */
    ACTION_READ,
    ACTION_WRITE,
    ACTION_UPDATE,
    ACTION_COMPARE_SWAP,
    ACTION_COPY,
    ACTION_FREE,

    /* On an object. */
    ACTION_INIT,
    ACTION_DESTROY,
    ACTION_ACQUIRE,
    ACTION_ACQUIRE_SHARED,
    ACTION_QUEUE, /* A writer begins to keep new readers out. */
    ACTION_RELEASE,
    ACTION_ABANDON,
    ACTION_VALUE,
    ACTION_WAIT, /* Joins the object's queue. */
    ACTION_WAKE, /* Leaves it. */
    ACTION_SIGNAL,
    ACTION_BROADCAST,

    /* On threads. */
    ACTION_CREATE,
    ACTION_START,
    ACTION_END,
    ACTION_JOIN,
    ACTION_DETACH,
    ACTION_CANCEL,
    ACTION_EXIT,

    ACTION_RETURN, /* These two end a frame: see stacks.c. */
    ACTION_REUSE,
    ACTION_REFUSE, /* A call fails before it has done anything. */
    ACTION_FENCE,
    ACTION_DRAIN, /* Waits until the thread's store buffer is empty. */
    ACTION_FLUSH, /* A store buffer's only action. */
    ACTION_YIELD,
    ACTION_SLEEP,
    ACTION_CLOCK,
    ACTION_PRINT,
    ACTION_LIBRARY, /* Uses state that the C library shares among threads, as rand does. */

    /* A simulated CPU's, with --kernel. */
    ACTION_DISABLE, /* Interrupts. */
    ACTION_HALT,
    ACTION_RESUME, /* A thread that has been switched to. */
    ACTION_INTERRUPT,
};

enum access_kind {
    ACCESS_PLAIN,
    ACCESS_VOLATILE,
    ACCESS_ATOMIC,
};

enum object_kind {
    OBJECT_NONE,
    OBJECT_MUTEX,
    OBJECT_SPINLOCK,
    OBJECT_RWLOCK,
    OBJECT_SEMAPHORE,
    OBJECT_CONDITION,
    OBJECT_BARRIER,
    OBJECT_FUTEX,
    OBJECT_ONCE,
    OBJECT_ATOMIC,
};

struct range {
    uintptr_t address;
    uint32_t size; /* 0 if there is no range. */
    bool writes;
};

/* Steps whose footprints do not conflict give the same result in either order. */
struct footprint {
    struct range first, second;
};

struct operation {
    uint8_t action;
    uint8_t kind;  /* An access_kind, or an object_kind. */
    uint8_t order; /* __ATOMIC_RELAXED and so on. */
    uint8_t failure_order;
    bool cancellable;
    bool is_unwatched; /* With --kernel: nothing learns whether another CPU uses that memory. */
    int16_t failure;   /* With --kernel: the error that the real call gave, or 0. */
    uintptr_t pc;      /* In the program. */
    struct footprint touches;
    uint64_t value;
    int64_t timeout;
    struct object *object;
    struct object *mutex; /* The one that a condition's wait releases. */
};

/* The order of a plain access that is not of one number or pointer, but of a run of bytes. */
#define ORDER_BULK __ATOMIC_SEQ_CST
/* That of a plain read which may be the right side of a small structure's assignment. The hooks of
 * `*a = *b` look like those of `g = 0; h = p->n` if g was 0, until the copy is made or is not. */
#define ORDER_PERHAPS_BULK __ATOMIC_ACQ_REL

/* Bits that say which kinds of acquisition a lock or semaphore would let through. */
enum {
    OPEN_EXCLUSIVE = 1,
    OPEN_SHARED = 2,
};

/* Steps count from 1, so that 0 can mean none. */
struct step {
    uint16_t actor;
    uint16_t option; /* Which waiter it woke, or 1 for a spurious wake-up. */
    uint8_t action;
    uint8_t kind;
    uint8_t was_open; /* Of its object, just before. */
    uint8_t needs;    /* What it had to wait for. */
    bool has_effect;  /* On other threads, beyond taking and releasing a lock. */
    bool conflicts_with_all;
    uint16_t task;     /* With --kernel, where an actor is a CPU. */
    int32_t held;      /* How many locks and units its thread held before it. */
    uint32_t previous; /* The same actor's. */
    uint32_t cause;    /* Another actor's, without which this one could not be taken. */
    uintptr_t pc;
    struct footprint touches;
    uint64_t value;
    struct object *watches; /* The object whose state it learned, if any. */
};

static inline bool is_access(int action)
{
    return action <= ACTION_FREE;
}

static inline bool is_on_object(int action)
{
    return action >= ACTION_INIT && action <= ACTION_BROADCAST;
}

/* In one comparison: a's last byte must lie in b, or less than a's size past b's last. */
static inline bool ranges_overlap(const struct range *a, const struct range *b)
{
    uintptr_t last = a->address + a->size - 1;
    return last - b->address < (uintptr_t)a->size + b->size - 1 && a->size && b->size;
}

static inline bool ranges_conflict(const struct range *a, const struct range *b)
{
    return ranges_overlap(a, b) && (a->writes || b->writes);
}

static inline bool footprints_conflict(const struct footprint *a, const struct footprint *b)
{
    if (ranges_conflict(&a->first, &b->first))
        return true;
    return (a->second.size | b->second.size) &&
           (ranges_conflict(&a->first, &b->second) || ranges_conflict(&a->second, &b->first) ||
            ranges_conflict(&a->second, &b->second));
}

#endif
