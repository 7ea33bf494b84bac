/*
 * Going back to an earlier step, which is far cheaper than to run the schedule again up to there.
 * What is small is copied. What is large and sparse is noted word by word as it changes.
 */
#include "model.h"
#include "rounding.h"

#define UNDO_MAX       (WITH_KERNEL ? 1 << 21 : 1 << 18)
#define UNDO_RESERVE   (UNDO_MAX / 4) /* Enough to finish the step that runs out. */
#define SNAPSHOT_BYTES ((size_t)(WITH_KERNEL ? 48 : 8) << 20)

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
    struct rounding rounding;
} snapshots[SNAPSHOTS_MAX];
int snapshot_count;

void undo_note_words(const void *start, size_t count)
{
    /* The kernel's memory is put back by these notes even for a schedule that starts afresh. */
    if (!WITH_KERNEL && snapshot_count == 0)
        return;
    struct undo *undo = next_undo;
    uint64_t *words = (uint64_t *)((uintptr_t)start & -8);
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        *undo++ = (struct undo){&words[i], words[i]};
    next_undo = undo;
    if (undo <= undos + UNDO_MAX - UNDO_RESERVE)
        return;
    if (WITH_KERNEL)
        cut_short(CUT_TOO_MUCH_MEMORY);
    else
        snapshots_forget();
}

void undo_note(const void *address)
{
    undo_note_words(address, 1);
}

static void undo_back_to(const struct undo *first)
{
    work_done += (size_t)(next_undo - first) / 256;
    struct undo *undo = next_undo;
#pragma GCC unroll 8
    while (undo > first) {
        undo--;
        *undo->word = undo->value;
    }
    next_undo = undo;
}

void undo_all(void)
{
    undo_back_to(undos);
    snapshots_forget();
}

void snapshots_forget(void)
{
    next_undo = undos;
    snapshot_count = 0;
    copies_used = 0;
}

bool snapshot_begin(void)
{
    if (snapshot_count == SNAPSHOTS_MAX)
        return false;
    snapshots[snapshot_count++] = (struct snapshot){copies_used, next_undo, rounding_get()};
    is_full = false;
    return true;
}

HOT void snapshot_add(const void *start, size_t size)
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

size_t snapshot_size(void)
{
    return copies_used - snapshots[snapshot_count - 1].first_region;
}

bool snapshot_end(void)
{
    work_done += snapshot_size() / 2048;
    return !is_full;
}

HOT void snapshot_restore(void)
{
    const struct snapshot *snapshot = &snapshots[snapshot_count - 1];
    undo_back_to(snapshot->first_undo);
    rounding_set(snapshot->rounding);
    for (size_t at = snapshot->first_region; at < copies_used;) {
        const struct region *region = (const struct region *)(copies + at);
        copy_bytes(region->start, region->words, region->size);
        at += sizeof *region + align_up(region->size, 8);
    }
    work_done += snapshot_size() / 2048;
}

void snapshot_drop(void)
{
    copies_used = snapshots[--snapshot_count].first_region;
}
