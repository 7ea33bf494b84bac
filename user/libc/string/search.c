/* Searching in strings, and cutting them into tokens. */
#include "user/libc/process.h"
#include <string.h>

WEAK void *memchr(const void *memory, int byte, size_t size)
{
    const unsigned char *bytes = memory;
    for (size_t i = 0; i < size; i++)
        if (bytes[i] == (unsigned char)byte)
            return (void *)(bytes + i);
    return NULL;
}

WEAK char *strchr(const char *text, int character)
{
    for (; *text != (char)character; text++)
        if (!*text)
            return NULL;
    return (char *)text;
}

WEAK char *strrchr(const char *text, int character)
{
    for (size_t i = strlen(text) + 1; i-- > 0;)
        if (text[i] == (char)character)
            return (char *)text + i;
    return NULL;
}

ALIAS(index, strchr);
ALIAS(rindex, strrchr);

WEAK char *strstr(const char *text, const char *wanted)
{
    size_t length = strlen(wanted);
    for (; strncmp(text, wanted, length) != 0; text++)
        if (!*text)
            return NULL;
    return (char *)text;
}

static size_t span(const char *text, const char *set, bool inside)
{
    size_t length = 0;
    while (text[length] && (strchr(set, text[length]) != NULL) == inside)
        length++;
    return length;
}

WEAK size_t strspn(const char *text, const char *set)
{
    return span(text, set, true);
}

WEAK size_t strcspn(const char *text, const char *set)
{
    return span(text, set, false);
}

WEAK char *strpbrk(const char *text, const char *set)
{
    text += strcspn(text, set);
    return *text ? (char *)text : NULL;
}

static char *cut_field(char **rest, const char *separators)
{
    char *field = *rest;
    *rest = field ? strpbrk(field, separators) : NULL;
    if (*rest)
        *(*rest)++ = '\0';
    return field;
}

ALIAS(strsep, cut_field);

static char *cut_token(char *text, const char *separators, char **rest)
{
    if (text)
        *rest = text;
    if (!*rest)
        return NULL;
    *rest += strspn(*rest, separators);
    char *token = *rest;
    if (!*token)
        return NULL;
    *rest += strcspn(token, separators);
    if (**rest)
        *(*rest)++ = '\0';
    return token;
}

ALIAS(strtok_r, cut_token);

/* All threads share its place, as on Linux: that race is one that courses show. */
WEAK char *strtok(char *text, const char *separators)
{
    static char *rest;
    return cut_token(text, separators, &rest);
}

WEAK int ffs(int bits)
{
    return bits ? __builtin_ctz((unsigned)bits) + 1 : 0;
}
