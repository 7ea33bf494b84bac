/*
 * The program's heap. Each thread allocates from an arena of its own, so that an address does not
 * depend on the schedule. Nothing is reused, so a pointer to a freed block is always caught.
 */
#include "model.h"

#define ARENA_SPACING ((UINT64_C(2) << 30) + UINT64_C(5) * USER_PAGE_SIZE)
#define TABLE_OFFSET  (UINT64_C(1) << 30) /* Where an arena's list of blocks begins. */
#define GROWTH        (UINT64_C(64) << 10)
#define GAP           16 /* After each block, to catch an overrun. */

static struct arena {
    size_t used, block_count;
} arenas[TASKS_MAX];

/* What is mapped stays so, whatever a snapshot says. */
static size_t blocks_mapped[TASKS_MAX], table_mapped[TASKS_MAX];

static uintptr_t arena_start(uintptr_t number)
{
    return HEAP_START + number * ARENA_SPACING;
}

static bool grow(uintptr_t start, size_t *mapped, size_t needed)
{
    if (needed <= *mapped)
        return true;
    size_t more = align_up(needed - *mapped, GROWTH);
    if (needed > TABLE_OFFSET ||
        kernel_call(SYS_memory_map, (long)(start + *mapped), (long)more, 0) != 0)
        return false;
    *mapped += more;
    return true;
}

void heap_reset(int task_number)
{
    arenas[task_number].used = arenas[task_number].block_count = 0;
}

void heap_add_to_snapshot(void)
{
    snapshot_add(arenas, run.task_count * sizeof *arenas);
    for (int i = 0; i < run.task_count; i++) {
        if (arenas[i].used == 0)
            continue;
        snapshot_add((void *)arena_start(i), arenas[i].used);
        snapshot_add((void *)(arena_start(i) + TABLE_OFFSET),
                     arenas[i].block_count * sizeof(struct block));
    }
}

void *heap_allocate(size_t size, size_t alignment, uintptr_t pc)
{
    if (size > HEAP_SIZE || alignment > HEAP_SIZE)
        return NULL;
    struct arena *arena = &arenas[current->number];
    uintptr_t base = arena_start(current->number);
    uintptr_t start = align_up(base + arena->used, alignment < GAP ? GAP : alignment);
    size_t used = start + size + GAP - base;
    if (!grow(base, &blocks_mapped[current->number], used) ||
        !grow(base + TABLE_OFFSET, &table_mapped[current->number],
              (arena->block_count + 1) * sizeof(struct block))) {
        cut_short(CUT_TOO_MUCH_MEMORY);
        task_suspend();
    }
    arena->used = used;
    struct block *blocks = (struct block *)(base + TABLE_OFFSET);
    blocks[arena->block_count++] = (struct block){start, pc, size, 0};
    fill_bytes((void *)start, plan.is_version_1 ? 0 : UNWRITTEN_WORD, size);
    clear_bytes((void *)(start + size), GAP);
    work_done += size / 512;
    current->progress++;
    return (void *)start;
}

struct block *heap_block_at(uintptr_t address)
{
    uintptr_t number = (address - HEAP_START) / ARENA_SPACING;
    if (number >= (uintptr_t)run.task_count || address - arena_start(number) >= arenas[number].used)
        return NULL;
    struct block *blocks = (struct block *)(arena_start(number) + TABLE_OFFSET);
    size_t low = 0;
    size_t high = arenas[number].block_count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (blocks[middle].start <= address)
            low = middle;
        else
            high = middle;
    }
    return &blocks[low];
}
