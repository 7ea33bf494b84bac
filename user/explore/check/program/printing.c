/* The strings that the program prints, and those that it prints into, as accesses. */
#include "program.h"
#include <stdarg.h>
#include <stdio.h>

static bool is_among(char letter, const char *letters)
{
    while (*letters && *letters != letter)
        letters++;
    return *letters;
}

/* Reads the format, and each string that a %s names. It gives up at what it does not know. */
static void read_strings(const char *format, va_list original, uintptr_t pc)
{
    if (!is_in_program(pc) || plan.is_version_1)
        return;
    read_string(format, SIZE_MAX, pc);
    va_list arguments;
    va_copy(arguments, original);
    for (const char *at = format; *at; at++) {
        if (*at != '%')
            continue;
        size_t limit = SIZE_MAX;
        bool is_long_double = false;
        for (at++; is_among(*at, "-+ #'0123456789.*hlLjzt"); at++) {
            int number = *at == '*' ? va_arg(arguments, int) : *at - '0';
            if (*at == '.')
                limit = 0;
            else if (limit != SIZE_MAX && (*at == '*' || (*at >= '0' && *at <= '9')))
                limit = number < 0 ? SIZE_MAX : limit * 10 + (size_t)number;
            is_long_double |= *at == 'L';
        }
        if (is_among(*at, "diouxXcpns")) {
            const char *word = va_arg(arguments, const char *);
            if (*at == 's' && word)
                read_string(word, limit, pc);
        } else if (is_among(*at, "aAeEfFgG")) {
            (void)(is_long_double ? va_arg(arguments, long double) : va_arg(arguments, double));
        } else if (!is_among(*at, "%m")) {
            break;
        }
    }
    va_end(arguments);
}

static int print_to(FILE *stream, const char *format, va_list arguments, uintptr_t pc)
{
    read_strings(format, arguments, pc);
    return vfprintf(stream, format, arguments);
}

static int format_into(char *to, size_t room, const char *format, va_list arguments, uintptr_t pc)
{
    read_strings(format, arguments, pc);
    if (is_in_program(pc) && room > 0) {
        va_list again;
        va_copy(again, arguments);
        size_t size = (size_t)vsnprintf(NULL, 0, format, again) + 1;
        va_end(again);
        work_done += size / 8;
        touch(ACTION_WRITE, to, size < room ? size : room, pc);
    }
    return vsnprintf(to, room, format, arguments);
}

#define RETURN_WITH_ARGUMENTS(call)                                                                \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    int length = call;                                                                             \
    va_end(arguments);                                                                             \
    return length

int __wrap_printf(const char *format, ...)
{
    RETURN_WITH_ARGUMENTS(print_to(stdout, format, arguments, CALLER));
}

int __wrap_fprintf(FILE *stream, const char *format, ...)
{
    RETURN_WITH_ARGUMENTS(print_to(stream, format, arguments, CALLER));
}

int __wrap_sprintf(char *to, const char *format, ...)
{
    RETURN_WITH_ARGUMENTS(format_into(to, INT32_MAX, format, arguments, CALLER));
}

int __wrap_snprintf(char *to, size_t room, const char *format, ...)
{
    RETURN_WITH_ARGUMENTS(format_into(to, room, format, arguments, CALLER));
}

WRAPPER(int, puts, const char *text)
{
    read_string(text, SIZE_MAX, CALLER);
    return __real_puts(text);
}

WRAPPER(int, fputs, const char *text, FILE *stream)
{
    if (!plan.is_version_1)
        read_string(text, SIZE_MAX, CALLER);
    return __real_fputs(text, stream);
}
