/*
 * sleep: do nothing for a number of seconds
 */
#include <interlock.h>
#include <stdio.h>
#include <stdlib.h>

#define SECONDS_MAX 1e9

int main(int argc, char **argv)
{
    char *end = NULL;
    double seconds = argc == 2 ? strtod(argv[1], &end) : 0;
    if (!end || end == argv[1] || *end != '\0' || !(seconds >= 0 && seconds <= SECONDS_MAX)) {
        fprintf(stderr, "usage: sleep SECONDS, a number from 0 to 1000000000\n");
        return 2;
    }
    thread_sleep((int64_t)(seconds * (double)SECONDS(1)));
    return 0;
}
