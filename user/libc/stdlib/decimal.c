/* Arithmetic on long decimal numbers, nine digits to a limb. */
#include "user/libc/stdlib/decimal.h"

/* The greatest powers of 2 and of 5 that fit in a factor. */
#define TWOS_AT_ONCE  31
#define FIVES_AT_ONCE 13

static const uint32_t powers_of_ten[DECIMAL_LIMB_DIGITS] = {
    1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};

static void multiply_from(struct decimal *number, int first, uint32_t factor, uint64_t carry)
{
    for (int i = first; i < number->count; i++) {
        carry += (uint64_t)number->limbs[i] * factor;
        number->limbs[i] = (uint32_t)(carry % DECIMAL_LIMB_BASE);
        carry /= DECIMAL_LIMB_BASE;
    }
    for (; carry > 0; carry /= DECIMAL_LIMB_BASE)
        number->limbs[number->count++] = (uint32_t)(carry % DECIMAL_LIMB_BASE);
}

void __decimal_multiply(struct decimal *number, uint32_t factor, uint64_t addend)
{
    multiply_from(number, 0, factor, addend);
}

void __decimal_scale(struct decimal *number, int power)
{
    while (power > 0) {
        int step = power < TWOS_AT_ONCE ? power : TWOS_AT_ONCE;
        __decimal_multiply(number, UINT32_C(1) << step, 0);
        power -= step;
    }
    while (power < 0) {
        uint32_t factor = 1;
        for (int step = 0; step < FIVES_AT_ONCE && power < 0; step++, power++) {
            factor *= 5;
            number->exponent--;
        }
        __decimal_multiply(number, factor, 0);
    }
}

int __decimal_top_place(const struct decimal *number)
{
    if (number->count == 0)
        return 0;
    int place = number->exponent + (number->count - 1) * DECIMAL_LIMB_DIGITS;
    for (uint32_t top = number->limbs[number->count - 1]; top >= 10; top /= 10)
        place++;
    return place;
}

int __decimal_digit(const struct decimal *number, long place)
{
    long index = place - number->exponent;
    if (index < 0 || index / DECIMAL_LIMB_DIGITS >= number->count)
        return 0;
    uint32_t limb = number->limbs[index / DECIMAL_LIMB_DIGITS];
    return (int)(limb / powers_of_ten[index % DECIMAL_LIMB_DIGITS] % 10);
}

bool __decimal_has_digits_below(const struct decimal *number, long place)
{
    long digits = place - number->exponent;
    for (int i = 0; i < number->count && digits > 0; i++, digits -= DECIMAL_LIMB_DIGITS) {
        uint32_t modulus = digits < DECIMAL_LIMB_DIGITS ? powers_of_ten[digits] : DECIMAL_LIMB_BASE;
        if (number->limbs[i] % modulus != 0)
            return true;
    }
    return false;
}

void __decimal_round(struct decimal *number, long place)
{
    if (place <= number->exponent)
        return;
    int next = __decimal_digit(number, place - 1);
    bool odd = __decimal_digit(number, place) % 2;
    bool up = next > 5 || (next == 5 && (odd || __decimal_has_digits_below(number, place - 1)));

    int limb = (int)((place - number->exponent) / DECIMAL_LIMB_DIGITS);
    uint32_t unit = powers_of_ten[(place - number->exponent) % DECIMAL_LIMB_DIGITS];
    while (number->count <= limb)
        number->limbs[number->count++] = 0;
    for (int i = 0; i < limb; i++)
        number->limbs[i] = 0;
    number->limbs[limb] -= number->limbs[limb] % unit;
    multiply_from(number, limb, 1, up ? unit : 0);
    while (number->count > 0 && number->limbs[number->count - 1] == 0)
        number->count--;
}
