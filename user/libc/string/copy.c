/* Copying and joining strings. memcpy, memmove and memset are in lib/string.c. */
#include "user/libc/process.h"
#include <stdlib.h>
#include <string.h>

static size_t bounded_length(const char *text, size_t limit)
{
    const char *end = memchr(text, '\0', limit);
    return end ? (size_t)(end - text) : limit;
}

ALIAS(strnlen, bounded_length);

/* Copies `length` bytes and adds a NUL. Returns where that is. */
static char *copy_terminated(char *to, const char *from, size_t length)
{
    memcpy(to, from, length);
    to[length] = '\0';
    return to + length;
}

WEAK char *stpcpy(char *to, const char *from)
{
    return copy_terminated(to, from, strlen(from));
}

WEAK char *strcpy(char *to, const char *from)
{
    copy_terminated(to, from, strlen(from));
    return to;
}

WEAK char *strncpy(char *to, const char *from, size_t size)
{
    size_t length = bounded_length(from, size);
    memset(to + length, 0, size - length);
    return memcpy(to, from, length);
}

WEAK char *strcat(char *to, const char *from)
{
    copy_terminated(to + strlen(to), from, strlen(from));
    return to;
}

WEAK char *strncat(char *to, const char *from, size_t limit)
{
    copy_terminated(to + strlen(to), from, bounded_length(from, limit));
    return to;
}

static char *duplicate(const char *text, size_t limit)
{
    size_t length = bounded_length(text, limit);
    char *copy = malloc(length + 1);
    if (copy)
        copy_terminated(copy, text, length);
    return copy;
}

ALIAS(strndup, duplicate);

WEAK char *strdup(const char *text)
{
    return duplicate(text, strlen(text));
}

WEAK void *memccpy(void *to, const void *from, int last, size_t size)
{
    const char *found = memchr(from, last, size);
    size_t length = found ? (size_t)(found - (const char *)from) + 1 : size;
    memcpy(to, from, length);
    return found ? (char *)to + length : NULL;
}

WEAK void bzero(void *to, size_t size)
{
    memset(to, 0, size);
}

WEAK void bcopy(const void *from, void *to, size_t size)
{
    memmove(to, from, size);
}
