/*
 * Copying, filling and comparing memory. The loops move a word at a time, because QEMU's TCG runs
 * `rep movsb` a byte at a time. Compile with -ffreestanding, or gcc turns a loop into a call to the
 * very function that holds it. The symbols are weak, so a program may write its own strlen.
 */
#include "lib/string.h"

#include <stdint.h>

typedef uint64_t __attribute__((may_alias, aligned(1))) word;

static void copy_upwards(unsigned char *to, const unsigned char *from, size_t size)
{
    size_t done = 0;
    for (; size - done >= sizeof(word); done += sizeof(word))
        *(word *)(to + done) = *(const word *)(from + done);
    for (; done < size; done++)
        to[done] = from[done];
}

static void copy_downwards(unsigned char *to, const unsigned char *from, size_t size)
{
    for (; size >= sizeof(word); size -= sizeof(word))
        *(word *)(to + size - sizeof(word)) = *(const word *)(from + size - sizeof(word));
    for (; size > 0; size--)
        to[size - 1] = from[size - 1];
}

__attribute__((weak)) void *memcpy(void *restrict to, const void *restrict from, size_t size)
{
    copy_upwards(to, from, size);
    return to;
}

__attribute__((weak)) void *memmove(void *to, const void *from, size_t size)
{
    if ((uintptr_t)to <= (uintptr_t)from)
        copy_upwards(to, from, size);
    else
        copy_downwards(to, from, size);
    return to;
}

__attribute__((weak)) void *memset(void *to, int byte, size_t size)
{
    unsigned char *bytes = to;
    word pattern = UINT64_C(0x0101010101010101) * (unsigned char)byte;
    size_t done = 0;
    for (; size - done >= sizeof(word); done += sizeof(word))
        *(word *)(bytes + done) = pattern;
    for (; done < size; done++)
        bytes[done] = (unsigned char)byte;
    return to;
}

__attribute__((weak)) int memcmp(const void *left, const void *right, size_t size)
{
    const unsigned char *a = left;
    const unsigned char *b = right;
    for (size_t i = 0; i < size; i++)
        if (a[i] != b[i])
            return a[i] - b[i];
    return 0;
}

__attribute__((weak)) size_t strlen(const char *text)
{
    size_t length = 0;
    while (text[length])
        length++;
    return length;
}

__attribute__((weak)) int strcmp(const char *left, const char *right)
{
    while (*left && *left == *right) {
        left++;
        right++;
    }
    return (unsigned char)*left - (unsigned char)*right;
}
