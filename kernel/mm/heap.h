/* The kernel's heap, for things smaller than a page. Nothing here sleeps. */
#pragma once

#include <stddef.h>

#define HEAP_BLOCK_MAX 4032

/* Zeroed memory, or NULL. */
void *heap_allocate(size_t size);
void heap_free(void *block); /* NULL is allowed. */

size_t heap_count_blocks(void);
