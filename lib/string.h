/* The string functions that the kernel and the C library share. ISO C describes the first six. */
#ifndef LIB_STRING_H
#define LIB_STRING_H

#include <stddef.h>

void *memcpy(void *restrict to, const void *restrict from, size_t size);
void *memmove(void *to, const void *from, size_t size);
void *memset(void *to, int byte, size_t size);
int memcmp(const void *left, const void *right, size_t size);
size_t strlen(const char *text);
int strcmp(const char *left, const char *right);

/* Copies as much of `from` as fits in `size` bytes with a final NUL. A size of 0 copies nothing. */
static inline void string_copy(char *to, const char *from, size_t size)
{
    if (size == 0)
        return;
    while (--size > 0 && *from)
        *to++ = *from++;
    *to = '\0';
}

#endif
