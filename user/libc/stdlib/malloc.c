/* The malloc family: argument checks and errno, around heap.c. */
#include "user/libc/process.h"
#include "user/libc/stdlib/heap.h"
#include <malloc.h>
#include <string.h>

static bool is_power_of_two(size_t value)
{
    return value != 0 && (value & (value - 1)) == 0;
}

/* A product that overflows becomes a size that no heap can serve. */
static size_t array_size(size_t count, size_t size)
{
    size_t total;
    return __builtin_mul_overflow(count, size, &total) ? SIZE_MAX : total;
}

WEAK void *aligned_alloc(size_t alignment, size_t size)
{
    void *memory = is_power_of_two(alignment) ? __heap_allocate(size, alignment) : NULL;
    if (!memory)
        errno = is_power_of_two(alignment) ? ENOMEM : EINVAL;
    return memory;
}

ALIAS(memalign, aligned_alloc);

WEAK void *malloc(size_t size)
{
    return aligned_alloc(HEAP_ALIGNMENT, size);
}

WEAK void *valloc(size_t size)
{
    return aligned_alloc(USER_PAGE_SIZE, size);
}

WEAK int posix_memalign(void **result, size_t alignment, size_t size)
{
    if (!is_power_of_two(alignment) || alignment < sizeof(void *))
        return EINVAL;
    void *memory = __heap_allocate(size, alignment);
    if (!memory)
        return ENOMEM;
    *result = memory;
    return 0;
}

WEAK void *calloc(size_t count, size_t size)
{
    void *memory = malloc(array_size(count, size));
    return memory ? memset(memory, 0, count * size) : NULL;
}

WEAK void free(void *memory)
{
    if (memory)
        __heap_release(memory, "free");
}

WEAK void *realloc(void *memory, size_t size)
{
    if (!memory)
        return malloc(size);
    if (size > 0 && __heap_resize_in_place(memory, size, "realloc"))
        return memory;

    void *moved = NULL;
    if (size > 0) {
        moved = malloc(size);
        if (!moved)
            return NULL;
        memcpy(moved, memory, __heap_usable_size(memory, "realloc"));
    }
    __heap_release(memory, "realloc");
    return moved;
}

WEAK void *reallocarray(void *memory, size_t count, size_t size)
{
    return realloc(memory, array_size(count, size));
}

WEAK size_t malloc_usable_size(void *memory)
{
    return memory ? __heap_usable_size(memory, "malloc_usable_size") : 0;
}
