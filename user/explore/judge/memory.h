/*
 * Shared memory and store buffers as values. Each different content has a number, and 0 is the
 * first content of memory, or an empty buffer. Only bytes that the lock has touched take room.
 */
#ifndef JUDGE_MEMORY_H
#define JUDGE_MEMORY_H

#include "question.h"
#include <stddef.h>

#define CELL_SIZE_MAX 8
#define BYTES_MAX     4096
#define BUFFER_SIZE   8

/* The bytes that one access covers. Cells may overlap. */
struct cell {
    uintptr_t address;
    size_t size;
    uint16_t bytes[CELL_SIZE_MAX]; /* Indexes into `shared_bytes`. */
};

struct shared_byte {
    uint8_t first_value;
    uint8_t users; /* A bit for each thread that touches it. */
    bool frozen;   /* Stores leave it as it is: see growth.h. */
};

struct store {
    struct cell cell;
    uint64_t value;
};

extern struct shared_byte shared_bytes[BYTES_MAX];

/* Fills in a cell that `thread` is about to touch. Fails if BYTES_MAX would not suffice. */
bool cell_prepare(struct cell *cell, unsigned thread, uintptr_t address, uint32_t size);

/* What a thread with that buffer reads: its own latest store, or else memory. */
uint64_t memory_load(uint32_t memory, uint32_t buffer, const struct cell *cell);
uint32_t memory_store(uint32_t memory, const struct cell *cell, uint64_t value);

/* Forgets all contents, but not the bytes. */
void memory_reset(void);

uint32_t buffer_length(uint32_t buffer);
uint32_t buffer_push(uint32_t buffer, const struct cell *cell, uint64_t value);
uint32_t buffer_pop(uint32_t buffer, struct store *oldest);

#endif
