/*
 * qsort and bsearch. The sort is a merge sort, so equal items keep their order, as programs tried
 * on glibc tend to assume. With no memory for that it falls back on a heap sort.
 */
#include "user/libc/process.h"
#include "user/libc/stdlib/heap.h"
#include <stdlib.h>
#include <string.h>

typedef int comparison(const void *, const void *);

/* `spare` has room for half of the items. */
static void merge_sort(char *items, size_t count, size_t size, comparison *compare, char *spare)
{
    if (count < 2)
        return;
    size_t half = count / 2;
    char *right = items + half * size;
    char *right_end = items + count * size;
    merge_sort(items, half, size, compare, spare);
    merge_sort(right, count - half, size, compare, spare);

    char *left = memcpy(spare, items, half * size);
    char *left_end = left + half * size;
    for (; left < left_end; items += size) {
        char **least = right < right_end && compare(left, right) > 0 ? &right : &left;
        memcpy(items, *least, size);
        *least += size;
    }
}

static void swap(char *a, char *b, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        char byte = a[i];
        a[i] = b[i];
        b[i] = byte;
    }
}

static void sift_down(char *items, size_t parent, size_t count, size_t size, comparison *compare)
{
    for (size_t child; (child = 2 * parent + 1) < count; parent = child) {
        if (child + 1 < count && compare(items + child * size, items + (child + 1) * size) < 0)
            child++;
        if (compare(items + parent * size, items + child * size) >= 0)
            return;
        swap(items + parent * size, items + child * size, size);
    }
}

static void heap_sort(char *items, size_t count, size_t size, comparison *compare)
{
    for (size_t parent = count / 2; parent-- > 0;)
        sift_down(items, parent, count, size, compare);
    while (count-- > 1) {
        swap(items, items + count * size, size);
        sift_down(items, 0, count, size, compare);
    }
}

WEAK void qsort(void *items, size_t count, size_t size, comparison *compare)
{
    char *spare = __heap_allocate(count / 2 * size, HEAP_ALIGNMENT);
    if (spare) {
        merge_sort(items, count, size, compare, spare);
        __heap_release(spare, "qsort");
    } else {
        heap_sort(items, count, size, compare);
    }
}

WEAK void *bsearch(const void *key, const void *items, size_t count, size_t size,
                   comparison *compare)
{
    size_t low = 0;
    size_t high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        char *item = (char *)items + middle * size;
        int order = compare(key, item);
        if (order == 0)
            return item;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return NULL;
}
