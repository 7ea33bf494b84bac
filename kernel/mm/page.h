/*
 * The page allocator. It never promises more than it has: a program's pages are reserved when they
 * are mapped, so taking one at the first touch cannot fail. Nothing here sleeps.
 */
#pragma once

#include "arch/x86_64/paging.h"
#include "lib/macros.h"
#include <stddef.h>

/* At boot: adds the whole pages between two physical addresses. */
void page_add_memory(uint64_t start, uint64_t end);

/* At boot, before any other: takes up to `*count` adjacent pages for good, and says how many. */
void *page_take_contiguous(size_t *count);

/* A zeroed page in the direct map, or NULL. */
void *page_allocate(void);
void page_free(void *page);

/* page_allocate in two steps. page_reserve returns false if there are not so many. */
bool page_reserve(size_t count);
void page_unreserve(size_t count);
void *page_take_reserved(void);

size_t page_count_total(void);
size_t page_count_free(void); /* Without the reserved ones. */
