/* Where the lock's memory is: its variables, and each thread's stack, TLS and heap. */
#ifndef JUDGE_AREAS_H
#define JUDGE_AREAS_H

#include "question.h"
#include <stddef.h>

#define STACK_SIZE 32768
#define TLS_SIZE   16384
#define ARENA_SIZE 16384

struct area {
    _Alignas(4096) uint8_t stack[STACK_SIZE];
    uint8_t tls[TLS_SIZE]; /* The variables lie at its end, below the thread pointer. */
    uint8_t arena[ARENA_SIZE];
};

/* One for each thread, and one for the lock's constructors. */
#define CONSTRUCTORS JUDGE_THREADS_MAX
extern struct area areas[JUDGE_THREADS_MAX + 1];

enum sharing {
    UNSHARED, /* A constant, or a local variable that no other thread has reached. */
    SHARED,
    INVALID,
};

/* Set when a thread reaches into another's stack at a new place. The owner's accesses there were
 * not steps so far, so the search must clear this and start again. */
extern bool sharing_grew;

/* Gives each thread its first _Thread_local values, and tells the host where the areas are. */
void areas_prepare(void);
enum sharing areas_classify(unsigned thread, uintptr_t address, size_t size, bool writes);
bool areas_in_tls(unsigned thread, uintptr_t address);
bool areas_in_stack(uintptr_t address);

#endif
