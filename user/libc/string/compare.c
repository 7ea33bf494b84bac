/* Comparing strings. memcmp and strcmp are in lib/string.c. */
#include "user/libc/process.h"
#include <ctype.h>
#include <string.h>

WEAK int strncmp(const char *left, const char *right, size_t limit)
{
    for (size_t i = 0; i < limit; i++)
        if (left[i] != right[i] || !left[i])
            return (unsigned char)left[i] - (unsigned char)right[i];
    return 0;
}

static int compare_ignoring_case(const char *left, const char *right, size_t limit)
{
    for (size_t i = 0; i < limit; i++) {
        int order = tolower((unsigned char)left[i]) - tolower((unsigned char)right[i]);
        if (order != 0 || !left[i])
            return order;
    }
    return 0;
}

ALIAS(strncasecmp, compare_ignoring_case);

WEAK int strcasecmp(const char *left, const char *right)
{
    return compare_ignoring_case(left, right, SIZE_MAX);
}

WEAK int strcoll(const char *left, const char *right)
{
    return strcmp(left, right);
}

WEAK int bcmp(const void *left, const void *right, size_t size)
{
    return memcmp(left, right, size);
}
