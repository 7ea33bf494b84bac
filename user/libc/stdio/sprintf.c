/* Formatted output to memory. */
#define _GNU_SOURCE
#include "user/libc/stdio/stream.h"
#include <stdlib.h>
#include <string.h>

struct cursor {
    char *next;
    size_t room; /* Not counting the final NUL's byte. */
};

static void put_in_memory(void *context, const char *text, size_t length)
{
    struct cursor *cursor = context;
    size_t piece = length < cursor->room ? length : cursor->room;
    if (piece == 0)
        return;
    /* sprintf(text, "%s more", text) is undefined, yet common, and works on Linux. */
    memmove(cursor->next, text, piece);
    cursor->next += piece;
    cursor->room -= piece;
}

WEAK int vsnprintf(char *to, size_t size, const char *format, va_list arguments)
{
    struct cursor cursor = {.next = to, .room = size > 0 ? size - 1 : 0};
    int length = __format_all(put_in_memory, &cursor, format, arguments);
    if (size > 0)
        *cursor.next = '\0';
    return length;
}

WEAK int vsprintf(char *to, const char *format, va_list arguments)
{
    return vsnprintf(to, SIZE_MAX, format, arguments);
}

static int print_allocated(char **result, const char *format, va_list arguments)
{
    va_list first_pass;
    va_copy(first_pass, arguments);
    int length = vsnprintf(NULL, 0, format, first_pass);
    va_end(first_pass);

    *result = length < 0 ? NULL : malloc((size_t)length + 1);
    return *result ? vsnprintf(*result, (size_t)length + 1, format, arguments) : -1;
}

ALIAS(vasprintf, print_allocated);

WEAK int snprintf(char *to, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(to, size, format, arguments);
    va_end(arguments);
    return length;
}

WEAK int sprintf(char *to, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsprintf(to, format, arguments);
    va_end(arguments);
    return length;
}

WEAK int asprintf(char **result, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = print_allocated(result, format, arguments);
    va_end(arguments);
    return length;
}
