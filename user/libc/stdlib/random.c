/* Pseudo-random numbers. A seed gives the sequence that it gives on glibc. */
#include "user/libc/process.h"
#include <stdlib.h>

/* rand and random: each word is the sum of those 3 and 31 steps before it. */
#define SHORT_LAG       3
#define LONG_LAG        31
#define WARM_UP_STEPS   310
#define SEED_MULTIPLIER 16807
#define SEED_MODULUS    2147483647

/* The 48-bit generator, whose constants POSIX fixes. */
#define RAND48_MULTIPLIER UINT64_C(0x5deece66d)
#define RAND48_INCREMENT  0xb
#define RAND48_LOW_SEED   0x330e

static int random_lock;

/* Guarded by random_lock. */
static uint32_t history[LONG_LAG];
static unsigned oldest;
static bool seeded;
static unsigned short shared48[3];

static uint32_t step(void)
{
    uint32_t word = history[oldest] += history[(oldest + LONG_LAG - SHORT_LAG) % LONG_LAG];
    oldest = (oldest + 1) % LONG_LAG;
    return word;
}

static void reseed(unsigned seed)
{
    int64_t word = seed ? (int32_t)seed : 1;
    for (int i = 0; i < LONG_LAG; i++) {
        history[i] = (uint32_t)word;
        word = (word * SEED_MULTIPLIER % SEED_MODULUS + SEED_MODULUS) % SEED_MODULUS;
    }
    oldest = SHORT_LAG;
    seeded = true;
    for (int i = 0; i < WARM_UP_STEPS; i++)
        step();
}

WEAK void srand(unsigned seed)
{
    __lock(&random_lock);
    reseed(seed);
    __unlock(&random_lock);
}

ALIAS(srandom, srand);

static int next_random(void)
{
    __lock(&random_lock);
    if (!seeded)
        reseed(1);
    uint32_t word = step();
    __unlock(&random_lock);
    return (int)(word >> 1);
}

ALIAS(rand, next_random);

WEAK long random(void)
{
    return next_random();
}

/* Three steps of ISO C's sample generator give 11, 10 and 10 bits. */
WEAK int rand_r(unsigned *seed)
{
    unsigned result = 0;
    for (int i = 0; i < 3; i++) {
        *seed = *seed * 1103515245 + 12345;
        result = (result << 10) | ((*seed >> 16) % (i == 0 ? 2048 : 1024));
    }
    return (int)result;
}

static uint64_t step48(unsigned short state[3])
{
    uint64_t value = state[0] | (uint64_t)state[1] << 16 | (uint64_t)state[2] << 32;
    value = (value * RAND48_MULTIPLIER + RAND48_INCREMENT) % (UINT64_C(1) << 48);
    for (int i = 0; i < 3; i++)
        state[i] = (unsigned short)(value >> (16 * i));
    return value;
}

static uint64_t step_shared48(void)
{
    __lock(&random_lock);
    uint64_t value = step48(shared48);
    __unlock(&random_lock);
    return value;
}

WEAK void srand48(long seed)
{
    __lock(&random_lock);
    shared48[0] = RAND48_LOW_SEED;
    shared48[1] = (unsigned short)seed;
    shared48[2] = (unsigned short)(seed >> 16);
    __unlock(&random_lock);
}

WEAK double drand48(void)
{
    return (double)step_shared48() / 0x1p48;
}

WEAK long lrand48(void)
{
    return (long)(step_shared48() >> 17);
}

WEAK long mrand48(void)
{
    return (int32_t)(step_shared48() >> 16);
}

WEAK double erand48(unsigned short state[3])
{
    return (double)step48(state) / 0x1p48;
}

WEAK long nrand48(unsigned short state[3])
{
    return (long)(step48(state) >> 17);
}

WEAK long jrand48(unsigned short state[3])
{
    return (int32_t)(step48(state) >> 16);
}
