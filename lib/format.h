/*
 * The core of printf: integers, characters, strings and pointers, with flags, widths and
 * precisions. It takes no lock and allocates nothing, so an interrupt handler may call it. The
 * names begin with `__` because the C library links them into every program.
 */
#ifndef LIB_FORMAT_H
#define LIB_FORMAT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

typedef void format_put(void *context, const char *text, size_t length);

/* Hands the text to `put` piece by piece. Returns its length, or -1 if that is past INT_MAX. An
 * unknown conversion is printed as it stands. */
int __format(format_put *put, void *context, const char *format, va_list arguments);

/* The rest of this file lets the C library add conversions, such as floating point. */

struct format_output {
    format_put *put;
    void *context;
    size_t length; /* Of all that has been put. */
};

/* One conversion specification, such as %-8.3lu. */
struct format_field {
    bool left, plus, space, alternate, zero; /* The flags -, +, space, # and 0. */
    size_t width;
    int precision;    /* Negative if there is none. */
    int size;         /* Of an integer argument, in bytes. */
    bool long_double; /* L or ll. */
    char conversion;
};

/* Sees each field first. Returns false, having taken no argument, to leave it to the core. */
typedef bool format_extension(struct format_output *output, const struct format_field *field,
                              va_list *arguments);

int __format_extended(format_put *put, void *context, const char *format, va_list arguments,
                      format_extension *extension);

void __format_text(struct format_output *output, const char *text, size_t length);
void __format_repeat(struct format_output *output, char character, size_t count);
void __format_string(struct format_output *output, const struct format_field *field,
                     const char *text);

/* Puts `prefix` (a sign, 0x) and the padding that goes before a body of `length` bytes. Returns how
 * many spaces must follow the body. */
size_t __format_open(struct format_output *output, const struct format_field *field,
                     const char *prefix, size_t length);

#endif
