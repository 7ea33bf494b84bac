/* What a program may ask of its surroundings. The environment is empty, and the locale is C. */
#include "user/libc/process.h"
#include <locale.h>
#include <stdlib.h>
#include <string.h>

static char *no_variables[] = {NULL};

WEAK char **environ = no_variables;

WEAK char *getenv(const char *name)
{
    (void)name;
    return NULL;
}

WEAK char *setlocale(int category, const char *name)
{
    (void)category;
    bool known = !name || !*name || strcmp(name, "C") == 0 || strcmp(name, "POSIX") == 0;
    return known ? "C" : NULL;
}
