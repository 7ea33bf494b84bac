/* string.h, strings.h and ctype.h. */
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static const char *const words[] = {"", "a", "abc", "ABd", "abcabc", "ca", "\xe9t\xe9"};

static int sign(int order)
{
    return (order > 0) - (order < 0);
}

static long offset(const void *found, const char *text)
{
    return found ? (const char *)found - text : -1;
}

static void pair(const char *a, const char *b)
{
    printf("%d %d %d %d", sign(strcmp(a, b)), sign(strncmp(a, b, 3)), sign(strcasecmp(a, b)),
           sign(strncasecmp(a, b, 2)));
    printf(" %ld %ld %ld %ld %ld", offset(strstr(a, b), a), offset(strpbrk(a, b), a),
           offset(strchr(a, *b), a), offset(strrchr(a, *b), a),
           /* NOLINTNEXTLINE(bugprone-not-null-terminated-result): the NUL is out of range. */
           offset(memchr(a, *b, strlen(a)), a));
    printf(" %zu %zu %zu ", strspn(a, b), strcspn(a, b), strnlen(a, 4));

    char text[32];
    memset(text, '#', sizeof text);
    strncat(strcat(strcpy(text, a), b), a, 2);
    strncpy(text + 16, b, 4);
    printf("%ld ", offset(memccpy(text + 24, a, 'b', strlen(a)), text));
    fwrite(text, 1, sizeof text, stdout);
    char *copy = strndup(a, 2);
    printf(" %s\n", copy);
    free(copy);
}

/* Every overlap, on both sides of the word size. */
static void moves(void)
{
    for (size_t size = 0; size < 20; size++) {
        for (size_t to = 0; to < 20; to++) {
            char text[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
            memmove(text + to, text + 9, size);
            memset(text + 40 + to % 3, '.', size);
            printf("%s %d\n", text, sign(memcmp(text, text + to, size)));
        }
    }
}

static void tokens(void)
{
    char *rest;
    char *line = strdup(",,one, two;;three,");
    for (char *token = strtok_r(line, ",; ", &rest); token; token = strtok_r(NULL, ",; ", &rest))
        printf("<%s>", token);
    free(line);
    for (char *token = strtok((char[]){" a  b"}, " "); token; token = strtok(NULL, " "))
        printf("(%s)", token);
    rest = (char[]){"a,,b,"};
    for (char *field; (field = strsep(&rest, ","));)
        printf("[%s]", field);
    puts("");
}

static void classes(void)
{
    static int (*const volatile tests[])(int) = {isalnum, isalpha, isblank, iscntrl,
                                                 isdigit, isgraph, islower, isprint,
                                                 ispunct, isspace, isupper, isxdigit};
    for (int character = EOF; character < 256; character++) {
        for (size_t i = 0; i < COUNT(tests); i++)
            putchar(tests[i](character) ? '1' : '0');
        printf(" %d %d\n", tolower(character), toupper(character));
    }
}

int main(void)
{
    static const int errors[] = {0,       EPERM,     EAGAIN,     EBUSY, EINVAL,
                                 EDEADLK, ETIMEDOUT, EOWNERDEAD, -3,    999};
    for (size_t i = 0; i < COUNT(errors); i++) {
        char text[20];
        int result = strerror_r(errors[i], text, sizeof text);
        printf("%d %s; %d %s\n", errors[i], strerror(errors[i]), result, text);
    }
    for (size_t i = 0; i < COUNT(words) * COUNT(words); i++)
        pair(words[i / COUNT(words)], words[i % COUNT(words)]);
    moves();
    tokens();
    classes();
    return 0;
}
