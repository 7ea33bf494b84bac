/* Integers from text. */
#include "user/libc/stdlib/source.h"
#include <inttypes.h>
#include <stdlib.h>

uint64_t __parse_integer(struct source *source, int base, bool is_signed)
{
    bool negative = source_take_sign(source);
    if ((base == 0 || base == 16) && source_take(source, '0')) {
        source->accepted = source->position;
        if (source_take(source, 'x'))
            base = 16;
        else if (base == 0)
            base = 8;
    } else if (base == 0) {
        base = 10;
    }

    uint64_t magnitude = 0;
    bool overflowed = false;
    for (int digit; (digit = source_take_digit(source, base)) >= 0;) {
        overflowed |= __builtin_mul_overflow(magnitude, base, &magnitude);
        overflowed |= __builtin_add_overflow(magnitude, digit, &magnitude);
        source->accepted = source->position;
    }

    uint64_t limit = is_signed ? (uint64_t)INT64_MAX + negative : UINT64_MAX;
    if (overflowed || magnitude > limit) {
        errno = ERANGE;
        return limit;
    }
    return negative ? -magnitude : magnitude;
}

static uint64_t convert(const char *text, char **end, int base, bool is_signed)
{
    if (base < 0 || base == 1 || base > 36) {
        errno = EINVAL;
        return 0;
    }
    struct source source = {.text = text, .limit = SIZE_MAX};
    source_skip_spaces(&source);
    uint64_t value = __parse_integer(&source, base, is_signed);
    if (end)
        *end = (char *)text + source.accepted;
    return value;
}

WEAK long strtol(const char *text, char **end, int base)
{
    return (long)convert(text, end, base, true);
}

WEAK unsigned long strtoul(const char *text, char **end, int base)
{
    return convert(text, end, base, false);
}

WEAK long long strtoll(const char *text, char **end, int base)
{
    return strtol(text, end, base);
}

WEAK unsigned long long strtoull(const char *text, char **end, int base)
{
    return strtoul(text, end, base);
}

ALIAS(strtoimax, strtol);
ALIAS(strtoumax, strtoul);

WEAK int atoi(const char *text)
{
    return (int)strtol(text, NULL, 10);
}

WEAK long atol(const char *text)
{
    return strtol(text, NULL, 10);
}

WEAK long long atoll(const char *text)
{
    return strtol(text, NULL, 10);
}
