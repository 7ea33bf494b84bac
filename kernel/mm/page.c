/* Free memory is a list of runs of pages. The record of a run is in its own first page. */
#include "kernel/mm/page.h"

#include "kernel/sync/spinlock.h"
#include "lib/string.h"

struct run {
    struct run *next;
    size_t pages;
};

static struct spinlock lock = {.name = "pages"};

/* Guarded by `lock`. */
static struct run *runs;
static size_t total, unreserved;

static void add_run(struct run *run, size_t pages)
{
    spin_lock(&lock);
    *run = (struct run){runs, pages};
    runs = run;
    unreserved += pages;
    spin_unlock(&lock);
}

void page_add_memory(uint64_t start, uint64_t end)
{
    if (start < end) {
        total += (end - start) / PAGE_SIZE;
        add_run(from_physical(start), (end - start) / PAGE_SIZE);
    }
}

void *page_take_contiguous(size_t *count)
{
    struct run *longest = runs;
    for (struct run *run = runs->next; run; run = run->next)
        longest = run->pages > longest->pages ? run : longest;
    *count = MIN(*count, longest->pages - 1);
    longest->pages -= *count;
    unreserved -= *count;
    return (char *)longest + longest->pages * PAGE_SIZE;
}

void page_free(void *page)
{
    add_run(page, 1);
}

bool page_reserve(size_t count)
{
    spin_lock(&lock);
    bool enough = count <= unreserved;
    if (enough)
        unreserved -= count;
    spin_unlock(&lock);
    return enough;
}

void page_unreserve(size_t count)
{
    spin_lock(&lock);
    unreserved += count;
    spin_unlock(&lock);
}

void *page_take_reserved(void)
{
    spin_lock(&lock);
    void *page = (char *)runs + --runs->pages * PAGE_SIZE;
    if (runs->pages == 0)
        runs = runs->next;
    spin_unlock(&lock);
    return memset(page, 0, PAGE_SIZE);
}

void *page_allocate(void)
{
    return page_reserve(1) ? page_take_reserved() : NULL;
}

size_t page_count_total(void)
{
    return total;
}

size_t page_count_free(void)
{
    return __atomic_load_n(&unreserved, __ATOMIC_RELAXED);
}
