/* Reading libc_input.txt from standard input, with each call taking up where the last stopped. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int main(void)
{
    char text[16] = "";
    ssize_t length = read(STDIN_FILENO, text, 1);
    printf("read %zd %s\n", length, text);

    int count = 0;
    double real = 0;
    int fields = scanf("%d %lf %15s", &count, &real, text);
    printf("scanf %d %d %g %s\n", fields, count, real, text);
    printf("not a number %d\n", scanf("%d", &count));
    printf("getchar %c\n", getchar());
    printf("ungetc %c\n", ungetc('!', stdin));
    for (int i = 0; i < 3; i++)
        printf("fgets [%s]\n", fgets(text, 8, stdin));
    size_t items = fread(text, 2, 3, stdin);
    printf("fread %zu %.6s\n", items, text);

    char *line = NULL;
    size_t capacity = 0;
    while ((length = getline(&line, &capacity, stdin)) >= 0)
        printf("getline %zd [%s] %d\n", length, line, feof(stdin) != 0);
    free(line);

    printf("at the end %d %d %d\n", getchar(), scanf("%d", &count), fgets(text, 8, stdin) == NULL);
    clearerr(stdin);
    printf("cleared %d %d\n", feof(stdin), ferror(stdin));
    int result = fputc('x', stdin);
    printf("writing to input %d %d\n", result, errno);
    length = write(99, "x", 1);
    printf("bad descriptor %zd %d\n", length, errno);
    printf("terminal %d, streams %d %d %d\n", isatty(0), fileno(stdin), fileno(stdout),
           fileno(stderr));
    return 0;
}
