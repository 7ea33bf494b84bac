/* Parses printf's format strings, and converts integers, characters, strings and pointers. */
#include "lib/format.h"

#include "lib/string.h"
#include <stdint.h>

void __format_text(struct format_output *output, const char *text, size_t length)
{
    if (length > 0)
        output->put(output->context, text, length);
    output->length += length;
}

void __format_repeat(struct format_output *output, char character, size_t count)
{
    for (; count > 0; count--)
        __format_text(output, &character, 1);
}

size_t __format_open(struct format_output *output, const struct format_field *field,
                     const char *prefix, size_t length)
{
    size_t prefix_length = strlen(prefix);
    size_t used = prefix_length + length;
    size_t padding = field->width > used ? field->width - used : 0;

    if (!field->left && !field->zero)
        __format_repeat(output, ' ', padding);
    __format_text(output, prefix, prefix_length);
    if (!field->left && field->zero)
        __format_repeat(output, '0', padding);
    return field->left ? padding : 0;
}

static void put_padded(struct format_output *output, struct format_field field, const char *text,
                       size_t length)
{
    field.zero = false;
    size_t after = __format_open(output, &field, "", length);
    __format_text(output, text, length);
    __format_repeat(output, ' ', after);
}

void __format_string(struct format_output *output, const struct format_field *field,
                     const char *text)
{
    size_t limit = field->precision < 0 ? SIZE_MAX : (size_t)field->precision;
    if (!text)
        text = limit >= strlen("(null)") ? "(null)" : "";

    /* With a precision, the text need not end in a NUL. */
    size_t length = 0;
    while (length < limit && text[length])
        length++;
    put_padded(output, *field, text, length);
}

static void put_number(struct format_output *output, struct format_field field, const char *prefix,
                       uint64_t value, unsigned base)
{
    const char *alphabet = field.conversion == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
    char digits[64];
    size_t count = 0;
    for (; value > 0; value /= base)
        digits[sizeof digits - ++count] = alphabet[value % base];

    size_t least = field.precision < 0 ? 1 : (size_t)field.precision;
    size_t zeros = least > count ? least - count : 0;
    if (base == 8 && field.alternate && zeros == 0)
        zeros = 1;
    if (field.precision >= 0)
        field.zero = false;

    size_t after = __format_open(output, &field, prefix, zeros + count);
    __format_repeat(output, '0', zeros);
    __format_text(output, digits + sizeof digits - count, count);
    __format_repeat(output, ' ', after);
}

static uint64_t take_unsigned(va_list *arguments, int size)
{
    if (size == sizeof(uint64_t))
        return va_arg(*arguments, uint64_t);
    return va_arg(*arguments, unsigned) & ((UINT64_C(1) << (8 * size)) - 1);
}

static void put_signed(struct format_output *output, const struct format_field *field,
                       va_list *arguments)
{
    uint64_t value = take_unsigned(arguments, field->size);
    uint64_t sign_bit = UINT64_C(1) << (8 * field->size - 1);
    if (value & sign_bit)
        put_number(output, *field, "-", 2 * sign_bit - value, 10);
    else
        put_number(output, *field, field->plus ? "+" : field->space ? " " : "", value, 10);
}

static void put_unsigned(struct format_output *output, const struct format_field *field,
                         va_list *arguments, unsigned base, const char *alternate_prefix)
{
    uint64_t value = take_unsigned(arguments, field->size);
    put_number(output, *field, field->alternate && value ? alternate_prefix : "", value, base);
}

static bool convert(struct format_output *output, const struct format_field *field,
                    va_list *arguments)
{
    switch (field->conversion) {
    case 'd':
    case 'i':
        put_signed(output, field, arguments);
        return true;
    case 'u':
        put_unsigned(output, field, arguments, 10, "");
        return true;
    case 'b':
        put_unsigned(output, field, arguments, 2, "0b");
        return true;
    case 'o':
        put_unsigned(output, field, arguments, 8, "");
        return true;
    case 'x':
    case 'X':
        put_unsigned(output, field, arguments, 16, field->conversion == 'x' ? "0x" : "0X");
        return true;
    case 'p': {
        uintptr_t address = (uintptr_t)va_arg(*arguments, void *);
        if (address)
            put_number(output, *field, "0x", address, 16);
        else
            put_padded(output, *field, "(nil)", strlen("(nil)"));
        return true;
    }
    case 'c': {
        char character = (char)va_arg(*arguments, int);
        put_padded(output, *field, &character, 1);
        return true;
    }
    case 's':
        __format_string(output, field, va_arg(*arguments, const char *));
        return true;
    case '%':
        __format_text(output, "%", 1);
        return true;
    default:
        return false;
    }
}

static const char *parse_flags(const char *next, struct format_field *field)
{
    for (;; next++) {
        if (*next == '-')
            field->left = true;
        else if (*next == '+')
            field->plus = true;
        else if (*next == ' ')
            field->space = true;
        else if (*next == '#')
            field->alternate = true;
        else if (*next == '0')
            field->zero = true;
        else if (*next != '\'') /* Asks for groups of digits, of which the C locale has none. */
            return next;
    }
}

/* Reads a width or a precision: digits, or `*` for the next argument. */
static const char *parse_count(const char *next, va_list *arguments, int *count)
{
    if (*next == '*') {
        *count = va_arg(*arguments, int);
        return next + 1;
    }
    for (*count = 0; *next >= '0' && *next <= '9'; next++)
        *count = *count < INT32_MAX / 10 ? *count * 10 + (*next - '0') : INT32_MAX;
    return next;
}

static const char *parse_size(const char *next, struct format_field *field)
{
    field->size = sizeof(int);
    for (;; next++) {
        if (*next == 'h') {
            field->size = field->size == sizeof(int) ? sizeof(short) : sizeof(char);
        } else if (*next == 'l' || *next == 'L' || *next == 'j' || *next == 'z' || *next == 't') {
            field->long_double = *next == 'L' || field->size == sizeof(long);
            field->size = sizeof(long);
        } else {
            return next;
        }
    }
}

/* Reads what follows a %, and returns where that ends. */
static const char *parse_field(const char *next, va_list *arguments, struct format_field *field)
{
    int width;
    *field = (struct format_field){.precision = -1};
    next = parse_flags(next, field);
    next = parse_count(next, arguments, &width);
    field->left |= width < 0;
    field->width = width < 0 ? -(size_t)width : (size_t)width;
    if (*next == '.')
        next = parse_count(next + 1, arguments, &field->precision);
    next = parse_size(next, field);
    field->conversion = *next;
    return *next ? next + 1 : next;
}

int __format_extended(format_put *put, void *context, const char *format, va_list arguments,
                      format_extension *extension)
{
    struct format_output output = {.put = put, .context = context};
    va_list remaining; /* A va_list parameter has decayed to a pointer: its address is no use. */
    va_copy(remaining, arguments);

    while (*format) {
        const char *start = format;
        if (*format == '%') {
            struct format_field field;
            format = parse_field(format + 1, &remaining, &field);
            if (extension && extension(&output, &field, &remaining))
                continue;
            if (convert(&output, &field, &remaining))
                continue;
        }
        while (*format && *format != '%')
            format++;
        __format_text(&output, start, (size_t)(format - start));
    }
    va_end(remaining);
    return output.length > INT32_MAX ? -1 : (int)output.length;
}

int __format(format_put *put, void *context, const char *format, va_list arguments)
{
    return __format_extended(put, context, format, arguments, NULL);
}
