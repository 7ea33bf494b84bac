/* printf's %f, %e, %g and %a. Every digit comes from the exact value. */
#include "user/libc/math/x87.h"
#include "user/libc/stdio/stream.h"
#include "user/libc/stdlib/decimal.h"
#include <float.h>
#include <math.h>
#include <string.h>

/* The least long double has 16,445 places, and rounding may touch any of them. */
#define LIMBS_MAX ((LDBL_MANT_DIG - LDBL_MIN_EXP) / DECIMAL_LIMB_DIGITS + 4)

#define EXPONENT_TEXT_SIZE 16

/* The magnitude of a finite number is significand * 2^exponent. */
struct binary {
    uint64_t significand;
    int exponent;
};

static bool wants_capitals(const struct format_field *field)
{
    return field->conversion <= 'Z';
}

static struct binary take_apart(long double value)
{
    union x87_number number = {.value = value};
    int biased = number.sign_and_exponent & X87_EXPONENT_MASK;
    return (struct binary){number.significand,
                           (biased ? biased : 1) - X87_BIAS - (LDBL_MANT_DIG - 1)};
}

/* Prints the digits from place `top` down to `units`, the point, `fraction` more, and `suffix`. */
static void put_digits(struct format_output *output, const struct format_field *field,
                       const char *sign, const struct decimal *number, long top, long units,
                       long fraction, const char *suffix)
{
    bool has_point = fraction > 0 || field->alternate;
    size_t length = (size_t)(top - units + 1 + has_point + fraction) + strlen(suffix);
    size_t after = __format_open(output, field, sign, length);
    for (long place = top; place >= units - fraction; place--) {
        __format_repeat(output, (char)('0' + __decimal_digit(number, place)), 1);
        if (place == units && has_point)
            __format_text(output, ".", 1);
    }
    __format_text(output, suffix, strlen(suffix));
    __format_repeat(output, ' ', after);
}

static void put_decimal(struct format_output *output, const struct format_field *field,
                        const char *sign, struct binary value)
{
    uint32_t limbs[LIMBS_MAX];
    struct decimal number = {.limbs = limbs};
    if (value.significand != 0) {
        int zeros = __builtin_ctzll(value.significand);
        __decimal_multiply(&number, 1, value.significand >> zeros);
        __decimal_scale(&number, value.exponent + zeros);
    }

    int style = field->conversion | ('a' - 'A');
    long fraction = field->precision < 0 ? 6 : field->precision;
    if (style == 'g' && fraction > 0)
        fraction--; /* Its precision counts the first digit too. */
    __decimal_round(&number, (style == 'f' ? 0 : __decimal_top_place(&number)) - fraction);

    int top = __decimal_top_place(&number);
    bool scientific = style == 'e' || (style == 'g' && (top < -4 || top > fraction));
    int units = scientific ? top : 0;
    if (style == 'g') {
        fraction -= top - units;
        while (!field->alternate && fraction > 0 && __decimal_digit(&number, units - fraction) == 0)
            fraction--;
    }

    char suffix[EXPONENT_TEXT_SIZE] = "";
    if (scientific)
        snprintf(suffix, sizeof suffix, "%c%+03d", wants_capitals(field) ? 'E' : 'e', top);
    put_digits(output, field, sign, &number, top > units ? top : units, units, fraction, suffix);
}

/* ISO C leaves the first digit open. As in glibc, it has one bit of a double and four of a long
 * double. */
static void put_hexadecimal(struct format_output *output, const struct format_field *field,
                            const char *sign, struct binary value)
{
    int digits = field->long_double ? (LDBL_MANT_DIG - 4) / 4 : (DBL_MANT_DIG - 1) / 4;
    uint64_t bits = value.significand;
    int exponent = bits ? value.exponent + 4 * digits : 0;
    if (bits && !field->long_double) {
        int shift = LDBL_MANT_DIG - DBL_MANT_DIG;
        if (exponent + shift < DBL_MIN_EXP - 1)
            shift = DBL_MIN_EXP - 1 - exponent;
        bits >>= shift;
        exponent += shift;
    }

    if (field->precision < 0) {
        for (; digits > 0 && bits % 16 == 0; digits--)
            bits /= 16;
    } else if (field->precision < digits) {
        uint64_t unit = UINT64_C(1) << (4 * (digits - field->precision));
        uint64_t rest = bits % unit;
        bits /= unit;
        bits += rest > unit / 2 || (rest == unit / 2 && bits % 2);
        digits = field->precision;
        if (bits >> (4 * digits) == 16) {
            bits /= 16;
            exponent += 4;
        }
    }

    bool capitals = wants_capitals(field);
    bool has_point = digits > 0 || field->alternate;
    size_t zeros = field->precision > digits ? (size_t)(field->precision - digits) : 0;
    char prefix[4];
    char text[17];
    char suffix[EXPONENT_TEXT_SIZE];
    snprintf(prefix, sizeof prefix, capitals ? "%s0X" : "%s0x", sign);
    snprintf(text, sizeof text, capitals ? "%0*lX" : "%0*lx", digits + 1, bits);
    snprintf(suffix, sizeof suffix, capitals ? "P%+d" : "p%+d", exponent);

    size_t after =
        __format_open(output, field, prefix, strlen(text) + has_point + zeros + strlen(suffix));
    __format_text(output, text, 1);
    __format_text(output, ".", has_point);
    __format_text(output, text + 1, (size_t)digits);
    __format_repeat(output, '0', zeros);
    __format_text(output, suffix, strlen(suffix));
    __format_repeat(output, ' ', after);
}

static void put_not_finite(struct format_output *output, struct format_field field,
                           const char *sign, bool is_nan)
{
    static const char names[2][2][4] = {{"inf", "INF"}, {"nan", "NAN"}};
    field.zero = false;
    size_t after = __format_open(output, &field, sign, 3);
    __format_text(output, names[is_nan][wants_capitals(&field)], 3);
    __format_repeat(output, ' ', after);
}

void __format_float(struct format_output *output, const struct format_field *field,
                    long double value)
{
    const char *sign = signbit(value) ? "-" : field->plus ? "+" : field->space ? " " : "";
    if (!isfinite(value))
        put_not_finite(output, *field, sign, isnan(value));
    else if (field->conversion == 'a' || field->conversion == 'A')
        put_hexadecimal(output, field, sign, take_apart(value));
    else
        put_decimal(output, field, sign, take_apart(value));
}
