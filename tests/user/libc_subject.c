/* The cases of tests/test_libc.py. The first argument names one. */
#define _GNU_SOURCE
#include <assert.h>
#include <err.h>
#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MEGABYTE (1 << 20)
#define PRINTERS 4

/* Hides a pointer's origin, so that the compiler neither warns of a misuse nor removes it. */
static char *volatile block;
static void (*volatile release)(void *) = free;

static void double_free(void)
{
    char *volatile neighbour = malloc(40);
    block = malloc(40);
    release(neighbour);
    release(block);
    release(block);
}

static void stack_free(void)
{
    char local[40];
    release(local);
}

static void interior_free(void)
{
    block = calloc(1, 100);
    release(block + 32);
}

static void overrun(void)
{
    block = malloc(32);
    memset(block, 'x', 40);
    release(block);
}

static void write_after_free(void)
{
    block = malloc(32);
    char *volatile fence = malloc(32);
    release(block);
    memset(block, 'x', 8);
    block = malloc(32);
    release(fence);
}

static void failed_assertion(void)
{
    assert(block != NULL);
}

static void scan_into_null(void)
{
    sscanf("1", "%d", (int *)block);
}

static void crash(void)
{
    *block = 1;
}

static void messages(void)
{
    errno = EAGAIN;
    perror("create");
    perror(NULL);
    warnx("%d left", 2);
    (void)getopt(2, (char *[]){"tool", "-x", NULL}, "n:");
    err(7, "lock %s", "a");
}

static int compare_ints(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

/* Takes all that there is, down to the smallest block. Each block points to the one before. */
static size_t exhaust(void ***last)
{
    size_t total = 0;
    for (size_t size = MEGABYTE; size >= sizeof(void *); size /= 2) {
        for (void **next; (next = malloc(size)); total += size) {
            *next = *last;
            *last = next;
        }
    }
    return total;
}

static void full_heap(void)
{
    long free_pages = sysconf(_SC_AVPHYS_PAGES);
    void **last = NULL;
    size_t total = exhaust(&last);
    printf("%zu %d\n", total / MEGABYTE, errno == ENOMEM);

    int numbers[100];
    for (int i = 0; i < 100; i++)
        numbers[i] = i * 37 % 100;
    qsort(numbers, 100, sizeof *numbers, compare_ints);
    for (int i = 0; i < 100; i++)
        assert(numbers[i] == i);

    while (last) {
        void **before = *last;
        free(last);
        last = before;
    }
    /* The heap may keep 16 MiB for itself, and the kernel keeps the page tables. */
    assert(free_pages - sysconf(_SC_AVPHYS_PAGES) < 17 * MEGABYTE / getpagesize());
    block = malloc(total - 4 * MEGABYTE);
    assert(block);
}

static void *print_long_lines(void *letter)
{
    char text[5001] = "";
    memset(text, *(char *)letter, sizeof text - 1);
    for (int i = 0; i < 5; i++)
        printf("%s%s%s\n", text, text, text);
    return NULL;
}

static void long_lines(void)
{
    static char letters[PRINTERS] = {'a', 'b', 'c', 'd'};
    pthread_t threads[PRINTERS];
    for (int i = 0; i < PRINTERS; i++)
        pthread_create(&threads[i], NULL, print_long_lines, &letters[i]);
    for (int i = 0; i < PRINTERS; i++)
        pthread_join(threads[i], NULL);
}

static void *print_for_ever(void *unused)
{
    while (puts("still here") != EOF)
        continue;
    return unused;
}

static void *read_when_cancelled(void *unused)
{
    pthread_cancel(pthread_self());
    getchar();
    return unused;
}

static void *convert_on_small_stack(void *unused)
{
    printf("%.3Le\n", strtold("1.5e-4940", NULL));
    return unused;
}

static void *run_thread(void *(*function)(void *), int cancel)
{
    pthread_t thread;
    pthread_attr_t small;
    void *result;
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, PTHREAD_STACK_MIN);
    pthread_create(&thread, &small, function, NULL);
    if (cancel)
        pthread_cancel(thread);
    pthread_join(thread, &result);
    return result;
}

static void small_threads(void)
{
    assert(run_thread(print_for_ever, 1) == PTHREAD_CANCELED);
    assert(run_thread(read_when_cancelled, 0) == PTHREAD_CANCELED);
    run_thread(convert_on_small_stack, 0);
    printf("read %c\n", getchar());
}

static void sum_input(void)
{
    long sum = 0;
    for (long number; scanf("%ld", &number) == 1;)
        sum += number;
    printf("%ld on %ld CPUs\n", sum, sysconf(_SC_NPROCESSORS_ONLN));
}

#define CASE(name)                                                                                 \
    {                                                                                              \
#name, name                                                                                \
    }

static const struct {
    const char *name;
    void (*run)(void);
} cases[] = {
    CASE(double_free),      CASE(stack_free),       CASE(interior_free),  CASE(overrun),
    CASE(write_after_free), CASE(failed_assertion), CASE(scan_into_null), CASE(crash),
    CASE(messages),         CASE(full_heap),        CASE(long_lines),     CASE(small_threads),
    CASE(sum_input)};

int main(int argc, char **argv)
{
    static char buffer[BUFSIZ];
    setvbuf(stdout, buffer, _IOFBF, sizeof buffer);
    printf("started ");
    for (size_t i = 0; argc == 2 && i < sizeof cases / sizeof *cases; i++) {
        if (strcmp(argv[1], cases[i].name) == 0) {
            cases[i].run();
            return 0;
        }
    }
    errx(2, "no such case");
}
