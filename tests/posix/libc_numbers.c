/* Numbers from text: the strto family and sscanf, with ends, ranges and rounding. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

#define SHOW(format, call)                                                                         \
    do {                                                                                           \
        char *end;                                                                                 \
        errno = 0;                                                                                 \
        __typeof__(call) value = (call);                                                           \
        printf(" " format "/%td/%d", value, end - text, errno);                                    \
    } while (0)

static void integers(void)
{
    static const char *const texts[] = {"",
                                        "-",
                                        "+-1",
                                        " \t42x",
                                        "-0",
                                        "0x",
                                        "0xg",
                                        "0X1f",
                                        "0178",
                                        "zZ",
                                        "9223372036854775807",
                                        "9223372036854775808",
                                        "-9223372036854775808",
                                        "-9223372036854775809",
                                        "18446744073709551615",
                                        "18446744073709551616",
                                        "-1"};
    static const int bases[] = {0, 2, 10, 16, 36};
    for (size_t i = 0; i < COUNT(texts); i++) {
        const char *text = texts[i];
        printf("'%s' %d", text, atoi(text));
        for (size_t j = 0; j < COUNT(bases); j++) {
            SHOW("%ld", strtol(text, &end, bases[j]));
            SHOW("%llu", strtoull(text, &end, bases[j]));
        }
        puts("");
    }
}

static void show_real(const char *text)
{
    printf("'%.40s'", text);
    SHOW("%a", strtof(text, &end));
    SHOW("%a", strtod(text, &end));
    SHOW("%La", strtold(text, &end));
    puts("");
}

static void reals(void)
{
    static const char *const texts[] = {"",
                                        ".",
                                        "-.e1",
                                        "1.",
                                        ".5",
                                        " -0",
                                        "0.",
                                        "00.001e3",
                                        "1e",
                                        "1e+",
                                        "1.2.3",
                                        "0.1",
                                        "1e23",
                                        "9007199254740993",
                                        "9007199254740993.0000000000000000000000000001",
                                        "16777217",
                                        "1.7976931348623158e308",
                                        "1.7976931348623159e308",
                                        "2.2250738585072011e-308",
                                        "2.4703282292062327e-324",
                                        "2.4703282292062328e-324",
                                        "1e4932",
                                        "1e4933",
                                        "4e-4951",
                                        "1e99999999999",
                                        "1e-99999999999",
                                        "0e99999",
                                        "0x",
                                        "0x.",
                                        "0xp1",
                                        "0x1p",
                                        "0x.8p1",
                                        "0x1.00000000000008",
                                        "0x1.000000000000080000000000000001",
                                        "0x1p-1074",
                                        "INF",
                                        "-infinity",
                                        "infinit",
                                        "in",
                                        "nan",
                                        "nan(",
                                        "NaN()"};
    for (size_t i = 0; i < COUNT(texts); i++)
        show_real(texts[i]);

    static char text[20000];
    unsigned seed = 1;
    for (int i = 0; i < 300; i++) {
        int whole = rand_r(&seed);
        int fraction = rand_r(&seed);
        sprintf(text, "%d.%de%d", whole, fraction,
                rand_r(&seed) % (i % 2 ? 80 : 680) - (i % 2 ? 50 : 350));
        show_real(text);
    }

    /* Halfway between two doubles, and then just past it, thousands of digits later. */
    int length = sprintf(text, "%.15000Lf", 0x2.8p-1074L);
    show_real(text);
    text[length - 1] = '1';
    show_real(text);
    memset(text, '7', 15000);
    memcpy(text + 15000, "e-10070", sizeof "e-10070");
    show_real(text);
}

static void scanning(void)
{
    static const char *const pairs[][2] = {{"", "%d"},
                                           {"  ", "%d"},
                                           {"x", "%d"},
                                           {"12", "%d %d"},
                                           {"12345", "%2d%d"},
                                           {"0x1f 017", "%i %i"},
                                           {"ff 17", "%x %o"},
                                           {"1, 2", "%d,%d"},
                                           {"1 ,2", "%d,%d"},
                                           {"5 % 6", "%d%%%d"},
                                           {"7 8 9", "%*d %d%n"},
                                           {"-1 +2", "%u %d"},
                                           {"-", "%d"},
                                           {"300 70000", "%hhd %hd"},
                                           {"", "a%d"},
                                           {"b1", "a%d"}};
    for (size_t i = 0; i < COUNT(pairs); i++) {
        int a = 0;
        int b = 0;
        int count = sscanf(pairs[i][0], pairs[i][1], &a, &b);
        printf("'%s' as '%s': %d %d %d\n", pairs[i][0], pairs[i][1], count, a, b);
    }

    static const char *const words[][2] = {
        {" one two", "%s%s"},      {"abcdef", "%3s%2c"},
        {" a", "%c %c"},           {"key=a value\nmore", "%[^=]=%[^\n]"},
        {"abc-]9", "%[a-c]%[]-]"}, {"9", "%[a-z]"}};
    for (size_t i = 0; i < COUNT(words); i++) {
        char a[20] = "";
        char b[20] = "";
        int count = sscanf(words[i][0], words[i][1], a, b);
        printf("%d '%s' '%s'\n", count, a, b);
    }

    float small;
    double middle;
    long double large;
    long long whole;
    void *pointer;
    int count = sscanf("0.1 -2.5e-3 0.1 -9000000000 0xbeef", "%f %lf %Lg %lld %p", &small, &middle,
                       &large, &whole, &pointer);
    printf("%d %a %a %La %lld %p\n", count, small, middle, large, whole, pointer);
}

int main(void)
{
    integers();
    reals();
    scanning();
    return 0;
}
