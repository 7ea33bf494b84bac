/* Shows what reached a program through the `interlock` command. argv[1] chooses how. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void copy_input(void)
{
    char buffer[1000];
    long total = 0;
    for (long size; (size = read(STDIN_FILENO, buffer, sizeof buffer)) > 0; total += size)
        fwrite(buffer, 1, size, stdout);
    fprintf(stderr, "%ld bytes\n", total);
}

int main(int count, char **arguments)
{
    const char *mode = count > 1 ? arguments[1] : "";
    int number = count > 2 ? atoi(arguments[2]) : 0;
    char line[100];

    if (strcmp(mode, "arguments") == 0) {
        for (int i = 0; i < count; i++)
            fwrite(arguments[i], 1, strlen(arguments[i]) + 1, stdout);
    } else if (strcmp(mode, "copy") == 0) {
        copy_input();
        return number;
    } else if (strcmp(mode, "line") == 0 && fgets(line, sizeof line, stdin)) {
        printf("read: %s", line);
    } else if (strcmp(mode, "count") == 0) {
        for (int i = 0; i < number; i++)
            printf("%07d\n", i);
    } else if (strcmp(mode, "cpus") == 0) {
        printf("%ld\n", sysconf(_SC_NPROCESSORS_ONLN));
    } else if (strcmp(mode, "spin") == 0) {
        for (;;) {
        }
    } else {
        return EXIT_FAILURE;
    }
    return 0;
}
