/*
 * Going back to an earlier step, which is far cheaper than to run the schedule again up to there.
 * What is small is copied. What is large and sparse, as the kernel's memory is, is noted word by
 * word as it changes.
 */
#include "simulation.h"

#define UNDO_MAX       (1 << 21)
#define UNDO_RESERVE   (1 << 19) /* Enough to finish the step that runs out. */
#define SNAPSHOT_BYTES (UINT64_C(48) << 20)
#define SNAPSHOTS_MAX  256

static struct undo {
    uint64_t *word;
    uint64_t value;
} undos[UNDO_MAX], *next_undo = undos;

struct region {
    void *start;
    size_t size;
    uint64_t words[];
};

static _Alignas(8) char copies[SNAPSHOT_BYTES];
static size_t copies_used;
static bool is_full;

static struct snapshot {
    size_t first_region;
    struct undo *first_undo;
} snapshots[SNAPSHOTS_MAX];
static int snapshot_count;

void undo_note(const void *address)
{
    uint64_t *word = (uint64_t *)((uintptr_t)address & -8);
    *next_undo++ = (struct undo){word, *word};
    if (next_undo > undos + UNDO_MAX - UNDO_RESERVE)
        cut_short(CUT_TOO_MUCH_MEMORY);
}

static void undo_back_to(const struct undo *first)
{
    work_done += (size_t)(next_undo - first) / 256;
    struct undo *undo = next_undo;
    while (undo > first) {
        undo--;
        *undo->word = undo->value;
    }
    next_undo = undo;
}

void undo_all(void)
{
    undo_back_to(undos);
    snapshot_count = 0;
    copies_used = 0;
    is_quiet = false;
}

void undo_forget(void)
{
    next_undo = undos;
}

void snapshot_add(const void *start, size_t size)
{
    struct region *region = (struct region *)(copies + copies_used);
    size_t room = sizeof *region + align_up(size, 8);
    is_full |= room > SNAPSHOT_BYTES - copies_used;
    if (is_full)
        return;
    *region = (struct region){(void *)start, size};
    copy_bytes(region->words, start, size);
    copies_used += room;
}

/* A flush writes with no hook, and so does showing a buffer to its CPU. */
static void note_buffered_words(void)
{
    for_each_processor (cpu)
        for (uint32_t i = 0; i < cpu->task->buffered; i++)
            if (offset_of(buffer_oldest(cpu->task)[i].address) != OUTSIDE)
                undo_note((void *)buffer_oldest(cpu->task)[i].address);
}

RARE bool snapshot_take(void)
{
    if (snapshot_count == SNAPSHOTS_MAX)
        return false;
    struct snapshot *snapshot = &snapshots[snapshot_count++];
    *snapshot = (struct snapshot){copies_used, next_undo};
    is_full = false;

    snapshot_add(&run, sizeof run);
    snapshot_add(&machine, sizeof machine);
    snapshot_add(&__machine_now, sizeof __machine_now);
    snapshot_add(processor_tasks, plan.cpus * sizeof(uintptr_t));
    for_each_guest (task) {
        snapshot_add(task, sizeof *task);
        snapshot_add(guest_of(task), sizeof(struct guest));
        if (task->stack_pointer && !guest_of(task)->has_exited)
            snapshot_add((void *)task->stack_pointer, task->stack_end - task->stack_pointer);
        if (task->buffered)
            snapshot_add(buffer_oldest(task), task->buffered * sizeof(struct buffered_store));
    }
    memory_add_to_snapshot();
    heap_add_to_snapshot();
    tables_add_to_snapshot();
    note_buffered_words();
    work_done += (copies_used - snapshot->first_region) / 2048;
    return !is_full;
}

void snapshot_restore(void)
{
    const struct snapshot *snapshot = &snapshots[snapshot_count - 1];
    undo_back_to(snapshot->first_undo);
    for (size_t at = snapshot->first_region; at < copies_used;) {
        const struct region *region = (const struct region *)(copies + at);
        copy_bytes(region->start, region->words, region->size);
        at += sizeof *region + align_up(region->size, 8);
    }
    note_buffered_words();
    work_done += (copies_used - snapshot->first_region) / 2048;
}

void snapshot_drop(void)
{
    copies_used = snapshots[--snapshot_count].first_region;
}
