/* Each page of the heap is cut into blocks of one size, and goes back when all of them are free. */
#include "kernel/mm/heap.h"

#include "kernel/mm/page.h"
#include "kernel/sync/spinlock.h"
#include "lib/list.h"
#include "lib/string.h"

struct bin {
    size_t size;
    struct list pages; /* Those that have a free block. */
};

struct heap_page {
    struct bin *bin;
    struct list link;
    void **first_free; /* A free block starts with a pointer to the next. */
    size_t in_use;
    _Alignas(64) char blocks[HEAP_BLOCK_MAX];
};

static struct spinlock lock = {.name = "heap"};

/* Guarded by `lock`. */
static struct bin bins[] = {
    {256, LIST_INIT(bins[0].pages)},
    {HEAP_BLOCK_MAX / 4, LIST_INIT(bins[1].pages)},
    {HEAP_BLOCK_MAX, LIST_INIT(bins[2].pages)},
};
static size_t blocks_in_use;

static void push_free(struct heap_page *page, void **block)
{
    if (!page->first_free)
        list_append(&page->bin->pages, &page->link);
    *block = page->first_free;
    page->first_free = block;
}

static struct heap_page *add_page(struct bin *bin)
{
    struct heap_page *page = page_allocate();
    if (!page)
        return NULL;
    page->bin = bin;
    for (size_t at = 0; at + bin->size <= sizeof page->blocks; at += bin->size)
        push_free(page, (void **)&page->blocks[at]);
    return page;
}

void *heap_allocate(size_t size)
{
    struct bin *bin = bins;
    void **block = NULL;

    ASSERT(size <= HEAP_BLOCK_MAX);
    while (bin->size < size)
        bin++;

    spin_lock(&lock);
    struct heap_page *page = list_first(&bin->pages, struct heap_page, link) ?: add_page(bin);
    if (page) {
        block = page->first_free;
        page->first_free = *block;
        if (!page->first_free)
            list_remove(&page->link);
        page->in_use++;
        blocks_in_use++;
    }
    spin_unlock(&lock);
    return block ? memset(block, 0, size) : NULL;
}

void heap_free(void *block)
{
    if (!block)
        return;
    struct heap_page *page = (struct heap_page *)page_round_down((uintptr_t)block);

    spin_lock(&lock);
    push_free(page, block);
    blocks_in_use--;
    if (--page->in_use == 0) {
        list_remove(&page->link);
        page_free(page);
    }
    spin_unlock(&lock);
}

size_t heap_count_blocks(void)
{
    return __atomic_load_n(&blocks_in_use, __ATOMIC_RELAXED);
}
