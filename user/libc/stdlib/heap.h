/* The heap behind the malloc family. All calls are thread-safe. */
#ifndef LIBC_STDLIB_HEAP_H
#define LIBC_STDLIB_HEAP_H

#include <stdbool.h>
#include <stddef.h>

#define HEAP_ALIGNMENT 16

/* `alignment` is a power of two. Returns NULL if there is no room, and leaves errno alone. */
void *__heap_allocate(size_t size, size_t alignment);

/* If `memory` is not a block in use, these abort with a message that names `caller`. */
void __heap_release(void *memory, const char *caller);
size_t __heap_usable_size(void *memory, const char *caller);
bool __heap_resize_in_place(void *memory, size_t size, const char *caller);

#endif
