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

#define X87_UNARY(name, instruction)                                                               \
    static inline long double x87_##name(long double x)                                            \
    {                                                                                              \
        __asm__(instruction : "+t"(x));                                                            \
        return x;                                                                                  \
    }

X87_UNARY(sqrt, "fsqrt")
X87_UNARY(nearest, "frndint")
X87_UNARY(exp2_minus_1, "f2xm1") /* For x from -1 to 1. */

#define X87_BINARY(name, instruction)                                                              \
    static inline long double x87_##name(long double y, long double x)                             \
    {                                                                                              \
        __asm__(instruction : "+t"(x) : "u"(y) : "st(1)");                                         \
        return x;                                                                                  \
    }

X87_BINARY(atan2, "fpatan")
X87_BINARY(times_log2, "fyl2x")          /* y * log2(x) */
X87_BINARY(times_log2_1_plus, "fyl2xp1") /* y * log2(1 + x), for x within 0.29 of 0. */

#define X87_REMAINDER(name, instruction)                                                           \
    static inline long double x87_##name(long double x, long double y)                             \
    {                                                                                              \
        uint16_t status;                                                                           \
        do                                                                                         \
            __asm__(instruction "; fnstsw %1" : "+t"(x), "=a"(status) : "u"(y));                   \
        while (status & X87_INCOMPLETE);                                                           \
        return x;                                                                                  \
    }

X87_REMAINDER(fmod, "fprem")
X87_REMAINDER(remainder, "fprem1")

/* x * 2^power, for a whole power. */
static inline long double x87_scale(long double x, long double power)
{
    __asm__("fscale" : "+t"(x) : "u"(power));
    return x;
}

#endif
