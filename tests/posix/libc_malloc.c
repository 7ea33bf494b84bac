/* The malloc family: limits, alignment, and threads that free each other's blocks. */
#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define THREADS 4
#define SLOTS   256
#define ROUNDS  4000

/* Its bytes all hold the low byte of its size. */
struct block {
    size_t size;
    unsigned char bytes[];
};

static struct block *_Atomic slots[SLOTS];
static atomic_int faults;

static size_t count_unlike(const unsigned char *bytes, size_t size, unsigned char expected)
{
    size_t count = 0;
    for (size_t i = 0; i < size; i++)
        count += bytes[i] != expected;
    return count;
}

static struct block *replace(struct block *old, unsigned *seed)
{
    size_t size = (size_t)rand_r(seed) % (rand_r(seed) % 16 ? 200 : 9000);
    int method = rand_r(seed) % 4;
    struct block *block = NULL;
    if (old)
        faults += count_unlike(old->bytes, old->size, (unsigned char)old->size) > 0;

    if (method == 0) {
        size_t old_size = old ? old->size : 0;
        block = realloc(old, sizeof *block + size);
        faults += count_unlike(block->bytes, size < old_size ? size : old_size,
                               (unsigned char)old_size) > 0;
        old = NULL;
    } else if (method == 1) {
        block = calloc(1, sizeof *block + size);
        faults += count_unlike(block->bytes, size, 0) > 0;
    } else if (method == 2) {
        size_t alignment = (size_t)8 << rand_r(seed) % 10;
        faults += posix_memalign((void **)&block, alignment, sizeof *block + size) != 0;
        faults += (uintptr_t)block % alignment != 0;
    } else {
        block = malloc(sizeof *block + size);
    }
    free(old);
    block->size = size;
    memset(block->bytes, (unsigned char)size, size);
    return block;
}

static void *churn(void *argument)
{
    unsigned seed = (unsigned)(uintptr_t)argument;
    for (int round = 0; round < ROUNDS; round++) {
        int slot = rand_r(&seed) % SLOTS;
        free(atomic_exchange(&slots[slot], replace(atomic_exchange(&slots[slot], NULL), &seed)));
    }
    return NULL;
}

static void show(const char *what, void *memory)
{
    printf("%s: %d\n", what, memory ? 0 : errno);
    errno = 0;
    free(memory);
}

int main(void)
{
    volatile size_t huge = SIZE_MAX;
    void *memory = NULL;
    show("nothing", malloc(0));
    show("too much", malloc(huge));
    show("overflowing product", calloc(huge / 2 + 2, 2));
    show("64 MiB", malloc(64 << 20));
    show("aligned", aligned_alloc(1 << 20, 1 << 20));
    printf("bad alignment: %d\n", posix_memalign(&memory, 24, 1));

    pthread_t threads[THREADS];
    for (uintptr_t i = 0; i < THREADS; i++)
        pthread_create(&threads[i], NULL, churn, (void *)i);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    printf("faults: %d\n", faults);
    return faults != 0;
}
