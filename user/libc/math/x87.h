/*
 * The x87 unit's numbers and instructions. The library computes in its 64-bit precision and rounds
 * at the end, which leaves a double with 11 bits to spare.
 */
#ifndef LIBC_MATH_X87_H
#define LIBC_MATH_X87_H

#include <stdint.h>

#define X87_BIAS          16383
#define X87_EXPONENT_MASK 0x7fff
#define X87_INCOMPLETE    0x400 /* C2 in the status word: a remainder needs another step. */

union x87_number {
    long double value;
    struct {
        uint64_t significand;
        uint16_t sign_and_exponent;
    };
};

static inline long double x87_sqrt(long double x)
{
    __asm__("fsqrt" : "+t"(x));
    return x;
}

/* A tie goes to the even number. */
static inline long double x87_nearest(long double x)
{
    __asm__("frndint" : "+t"(x));
    return x;
}

/* For x from -1 to 1. */
static inline long double x87_exp2_minus_1(long double x)
{
    __asm__("f2xm1" : "+t"(x));
    return x;
}

static inline long double x87_atan2(long double y, long double x)
{
    __asm__("fpatan" : "+t"(x) : "u"(y) : "st(1)");
    return x;
}

/* y * log2(x) */
static inline long double x87_times_log2(long double y, long double x)
{
    __asm__("fyl2x" : "+t"(x) : "u"(y) : "st(1)");
    return x;
}

/* y * log2(1 + x), for x within 0.29 of 0. */
static inline long double x87_times_log2_1_plus(long double y, long double x)
{
    __asm__("fyl2xp1" : "+t"(x) : "u"(y) : "st(1)");
    return x;
}

static inline long double x87_fmod(long double x, long double y)
{
    __asm__("1: fprem; fnstsw %%ax; testw %2, %%ax; jnz 1b"
            : "+t"(x)
            : "u"(y), "i"(X87_INCOMPLETE)
            : "ax");
    return x;
}

static inline long double x87_remainder(long double x, long double y)
{
    __asm__("1: fprem1; fnstsw %%ax; testw %2, %%ax; jnz 1b"
            : "+t"(x)
            : "u"(y), "i"(X87_INCOMPLETE)
            : "ax");
    return x;
}

/* x * 2^power, for a whole power. */
static inline long double x87_scale(long double x, long double power)
{
    __asm__("fscale" : "+t"(x) : "u"(power));
    return x;
}

#endif
