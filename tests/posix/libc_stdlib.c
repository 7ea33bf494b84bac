/* Random sequences, sorting, option parsing, jumps, and the order of events at exit. */
#include <getopt.h>
#include <limits.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static void random_numbers(void)
{
    static const unsigned seeds[] = {0, 1, 42, INT_MAX, 0x80000000, UINT_MAX};
    printf("unseeded %d %a\n", rand(), drand48());
    for (size_t i = 0; i < COUNT(seeds); i++) {
        unsigned state = seeds[i];
        unsigned short state48[3] = {1, 2, (unsigned short)seeds[i]};
        srand(seeds[i]);
        srand48(seeds[i]);
        for (int j = 0; j < 40; j++) {
            printf("%d %d %a", rand(), rand_r(&state), drand48());
            printf(" %ld %ld %a", random(), lrand48(), erand48(state48));
            printf(" %ld %ld\n", mrand48(), nrand48(state48));
        }
    }
}

static int compare_keys(const void *a, const void *b)
{
    return memcmp(a, b, 3);
}

static void sorting(void)
{
    for (size_t count = 0; count < 200; count = 2 * count + 1) {
        char items[200][3];
        for (size_t i = 0; i < count; i++)
            for (int j = 0; j < 3; j++)
                items[i][j] = (char)('a' + rand() % 5);
        qsort(items, count, 3, compare_keys);
        printf("%.*s", (int)count * 3, (char *)items);
        for (char key[] = "abc"; key[0] < 'g'; key[0]++)
            printf(" %d", bsearch(key, items, count, 3, compare_keys) != NULL);
        puts("");
    }
}

static void parse(const char *letters, const char *command)
{
    static int flag;
    static const struct option options[] = {{"verbose", no_argument, &flag, 7},
                                            {"threads", required_argument, NULL, 'n'},
                                            {"thread", optional_argument, NULL, 't'},
                                            {0}};
    char line[80];
    char *words[20] = {0};
    int count = 0;
    snprintf(line, sizeof line, "program %s", command);
    for (char *word = strtok(line, " "); word; word = strtok(NULL, " "))
        words[count++] = word;

    printf("%s with %s:", command, letters);
    optind = opterr = flag = 0;
    for (int option; (option = getopt_long(count, words, letters, options, NULL)) != -1;)
        printf(" %d/%s/%d/%d", option, optarg ? optarg : "-", optind,
               option == '?' || option == ':' ? optopt : flag);
    printf(" then %d:", optind);
    for (int i = 0; i < count; i++)
        printf(" %s", words[i]);
    puts("");
}

static void options(void)
{
    static const char *const letters[] = {"abn:o::", ":abn:o::", "+abn:o::", "-abn:o::"};
    static const char *const commands[] = {"",
                                           "-ab -n5 -n 6 rest",
                                           "one -a two three -bn 4 - -o -ox",
                                           "-a x -- -b y",
                                           "-z -az -n",
                                           "x --verb --threads=3 y --threads 4 --thread --thread=2",
                                           "--thr --nothing --verbose=1 --threads",
                                           "x y"};
    for (size_t i = 0; i < COUNT(letters) * COUNT(commands); i++)
        parse(letters[i / COUNT(commands)], commands[i % COUNT(commands)]);
}

static jmp_buf place;

static void jumps(void)
{
    static int times;
    switch (setjmp(place)) {
    case 0:
        longjmp(place, 0);
    case 1:
        times++;
        longjmp(place, 5);
    case 5:
        printf("jumped to 5 after %d jump to 1\n", times);
    }
}

static void registered_late(void)
{
    puts("registered during exit");
}

static void registered_first(void)
{
    puts("registered first");
}

static void registered_second(void)
{
    puts("registered second");
    atexit(registered_late);
}

__attribute__((constructor)) static void constructor(void)
{
    puts("constructor");
}

__attribute__((destructor)) static void destructor(void)
{
    printf("destructor, with no newline");
}

int main(void)
{
    random_numbers();
    sorting();
    options();
    jumps();
    printf("%d %ld %s\n", div(-7, 2).rem, ldiv(-7, 2).quot,
           getenv("NO_SUCH_NAME") ? "set" : "unset");
    atexit(registered_first);
    atexit(registered_second);
    exit(256 + 3);
}
