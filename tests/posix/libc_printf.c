/* printf: each flag with each conversion, and floating point to the last digit. */
#define _GNU_SOURCE
#include <errno.h>
#include <float.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Through a function, so that the compiler cannot work out the result by itself. */
static void show(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    printf(" [");
    int length = vprintf(format, arguments);
    printf("]%d", length);
    va_end(arguments);
}

static void show_field(const char *format, char conversion)
{
    static const int integers[] = {0, 7, -42, INT_MIN};
    static const double reals[] = {0, -0.0, 0.5, 2.5, -9.9999, 1e-5, 123456.789, INFINITY, NAN};
    printf("%s", format);
    if (conversion == 's')
        show(format, "interlock");
    for (size_t i = 0; strchr("douxX", conversion) && i < COUNT(integers); i++)
        show(format, integers[i]);
    for (size_t i = 0; strchr("feEgGa", conversion) && i < COUNT(reals); i++)
        show(format, reals[i]);
    puts("");
}

static void flags_and_widths(void)
{
    static const char *const flags[] = {"", "-", "+", " ", "#", "0", "-0", "+#0"};
    static const char *const sizes[] = {"", "12", ".0", "14.3"};
    for (const char *conversion = "douxXsfeEgGa"; *conversion; conversion++) {
        for (size_t i = 0; i < COUNT(flags) * COUNT(sizes); i++) {
            char format[16];
            sprintf(format, "%%%s%s%c", flags[i / COUNT(sizes)], sizes[i % COUNT(sizes)],
                    *conversion);
            show_field(format, *conversion);
        }
    }
}

static void other_conversions(void)
{
    int so_far = 0;
    show("%hhd %hhu %hd %hu", 200, -1, 40000, -1);
    show("%ld %llu %zu %td %jd", LONG_MIN, ULLONG_MAX, SIZE_MAX, PTRDIFF_MIN, INTMAX_MAX);
    show("%" PRId64 " %" PRIx32 " %" PRIuPTR, INT64_MIN, UINT32_MAX, UINTPTR_MAX);
    show("%*d|%*d|%.*d|%.*f", 5, 1, -5, 2, 3, 3, -1, 4.0);
    show("%c%3c%-3c|%%|%'d", 'a', 'b', 'c', 1234567);
    show("%p %20p %-8p|%s|%.2s|", (void *)0xbeef, (void *)0xbeef, NULL, NULL, NULL);
    show("%.3s%n", (char[]){'a', 'b', 'c'}, &so_far);
    errno = EBUSY;
    show("%m %d", so_far);
    puts("");
}

static void exact_digits(void)
{
    printf("%f\n%.1100f\n%.60e\n", DBL_MAX, 0x1p-1074, 0.1);
    printf("%Lf\n%.16445Lf\n%.30Lg\n", LDBL_MAX, 0x1.fffffffffffffffep-16382L, 1.0L / 3);
    printf("%a %a %.2a %La %.0La %Lg\n", 0x1p-1074, DBL_MIN, 1.999, 1.0L, 15.9L, 0x1p-16445L);
    printf("%g %g %g %.2f %.0f\n", 999999.5, 0.00009999995, 1e6, 2.675, 999999999.5);

    uint64_t bits = 1;
    for (int i = 0; i < 400; i++) {
        double value;
        bits = bits * 6364136223846793005 + 1442695040888963407;
        memcpy(&value, &bits, sizeof value);
        double modest = (double)(bits >> 40) / 4096;
        printf("%.17g %.*e %a %.*f %.*g\n", value, i % 25, value, value, i % 14, modest, i % 12,
               modest);
    }
}

static void into_memory(void)
{
    char text[8];
    for (volatile size_t size = 0; size <= sizeof text; size++) {
        memset(text, '#', sizeof text);
        int length = snprintf(text, size, "%d", 10000 + (int)size);
        printf("%d ", length);
        fwrite(text, 1, sizeof text, stdout);
        putchar('\n');
    }
    char *allocated;
    int length = asprintf(&allocated, "%s %05.1f", "made", 2.25);
    printf("%d %s\n", length, allocated);
    free(allocated);
}

int main(void)
{
    flags_and_widths();
    other_conversions();
    exact_digits();
    into_memory();
    return 0;
}
