/* The floating-point control words: the one part of a program's state that no stack or variable
 * holds between steps. All its threads share them here. */
#pragma once

#include <stdint.h>

struct rounding {
    uint32_t sse;
    uint16_t x87;
};

#define USUAL_ROUNDING ((struct rounding){0x1f80, 0x037f}) /* System V x86-64 ABI, 3.4.1. */

static inline struct rounding rounding_get(void)
{
    struct rounding rounding;
    __asm__ volatile("stmxcsr %0; fnstcw %1" : "=m"(rounding.sse), "=m"(rounding.x87));
    return rounding;
}

static inline void rounding_set(struct rounding rounding)
{
    __asm__ volatile("ldmxcsr %0; fldcw %1" ::"m"(rounding.sse), "m"(rounding.x87));
}
