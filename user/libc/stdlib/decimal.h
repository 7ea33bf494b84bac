/*
 * Decimal numbers of any length, for exact conversion to and from floating point. Halving one is
 * multiplying by 5 and moving the point, so scaling by a power of two never loses a digit.
 */
#ifndef LIBC_STDLIB_DECIMAL_H
#define LIBC_STDLIB_DECIMAL_H

#include <stdbool.h>
#include <stdint.h>

#define DECIMAL_LIMB_DIGITS 9
#define DECIMAL_LIMB_BASE   1000000000

/* No long double, and no midpoint of two, has more significant digits. */
#define DECIMAL_DIGITS_MAX 11520

/* The integer in `limbs`, times 10 to the `exponent`. The caller supplies enough limbs. */
struct decimal {
    uint32_t *limbs; /* Least significant first. The last one is not 0. */
    int count;
    int exponent;
};

/* Multiplies the integer by `factor`, then adds `addend`. */
void __decimal_multiply(struct decimal *number, uint32_t factor, uint64_t addend);

/* Multiplies the number by 2 to the `power`, which may be negative. */
void __decimal_scale(struct decimal *number, int power);

/* A place is a power of ten: 0 for units, -1 for tenths. The top place of zero is 0. */
int __decimal_top_place(const struct decimal *number);
int __decimal_digit(const struct decimal *number, long place);
bool __decimal_has_digits_below(const struct decimal *number, long place);

/* Rounds to a multiple of 10 to the `place`. A tie goes to the even digit. */
void __decimal_round(struct decimal *number, long place);

#endif
