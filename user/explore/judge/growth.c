/*
 * A count of spins or entries makes every state new, and so hides every loop. To know one, we look
 * at each point that reads it, and try there the values that the search met and those that a limit
 * in a program is likely to have.
 */
#include "growth.h"
#include "thread.h"
#include <stdio.h>
#include <stdlib.h>

#define MANY_VALUES  16
#define SMALL_VALUES 1024
#define READERS_MAX  64 /* To try more points would take longer than the search. */

/* What the search's own runs from one point have shown. */
struct reader {
    uint32_t values;
    uint64_t highest;
    uint32_t landing;
    bool depends; /* The landing was not the same for all values. */
};

/* Where a thread goes when it has read `value`, and made any write back to the same cell. */
static uint32_t landing(uint32_t point, uint64_t value)
{
    uint32_t next = thread_next(point, value);
    const struct intent *then = &points[next].intent;
    bool writes_back = points[point].intent.action == READ &&
                       (then->action == WRITE || then->action == LOCKED_WRITE) &&
                       then->address == points[point].intent.address;
    return writes_back ? thread_next(next, 0) : next;
}

static struct reader *survey(uint32_t point_count)
{
    struct reader *readers = allocate(point_count, sizeof *readers);
    for (uint32_t run = 0, count = thread_runs.count; run < count; run++) {
        const uint32_t *words = set_member(&thread_runs, run);
        uint32_t point = words[0];
        uint64_t value = (uint64_t)words[2] << 32 | words[1];
        struct reader *reader = &readers[point];
        uint32_t next = landing(point, value);
        reader->depends |= reader->values++ > 0 && next != reader->landing;
        reader->landing = next;
        if (value > reader->highest)
            reader->highest = value;
    }
    return readers;
}

static bool lands_alike(uint32_t point, uint64_t from, uint64_t to)
{
    uint64_t mask = UINT64_MAX >> (64 - 8 * points[point].cell.size);
    uint32_t usual = landing(point, 0);
    for (uint64_t value = from; value != to + 1; value++) {
        if (landing(point, value & mask) != usual)
            return false;
    }
    return true;
}

static bool ignores_value(uint32_t point)
{
    /* A compare-and-swap decides by the value, wherever the thread goes next. */
    bool ignores =
        points[point].intent.action != COMPARE_AND_SWAP && lands_alike(point, -2, SMALL_VALUES);
    for (uint64_t power = SMALL_VALUES; ignores && power != 0; power *= 2)
        ignores = lands_alike(point, power - 2, power + 1);
    for (uint64_t power = 1000; ignores && power <= UINT32_MAX; power *= 10) {
        for (uint64_t round = power; ignores && round < 10 * power; round += power)
            ignores = lands_alike(point, round - 1, round + 1);
    }
    return ignores;
}

static bool reads_part_of(const struct point *point, const struct cell *cell)
{
    return point->intent.action != WRITE && point->intent.action != LOCKED_WRITE &&
           point->cell.address < cell->address + cell->size &&
           cell->address < point->cell.address + point->cell.size;
}

static bool only_counts(const struct cell *cell, const struct reader *readers, uint32_t point_count)
{
    uint32_t found[READERS_MAX];
    unsigned count = 0;
    for (uint32_t point = 0; point < point_count; point++) {
        if (!reads_part_of(&points[point], cell))
            continue;
        if (readers[point].depends || count == READERS_MAX)
            return false;
        found[count++] = point;
    }
    while (count > 0) {
        if (!ignores_value(found[--count]))
            return false;
    }
    return true;
}

bool growth_freeze_counters(void)
{
    uint32_t count = thread_point_count();
    struct reader *readers = survey(count);
    bool tried[BYTES_MAX] = {false};
    bool froze = false;
    uint32_t widest = 0;
    for (uint32_t point = 0; point < count; point++) {
        if (readers[point].values > readers[widest].values)
            widest = point;
        struct cell cell = points[point].cell;
        if (readers[point].values < MANY_VALUES || tried[cell.bytes[0]] ||
            shared_bytes[cell.bytes[0]].frozen)
            continue;
        tried[cell.bytes[0]] = true;
        if (only_counts(&cell, readers, count)) {
            for (size_t i = 0; i < cell.size; i++)
                shared_bytes[cell.bytes[i]].frozen = true;
            printf("counter %lu\n", cell.address);
            froze = true;
        }
    }
    if (!froze && readers[widest].values > 2)
        printf("growth %lu %zu %lu\n", points[widest].cell.address, points[widest].cell.size,
               readers[widest].highest);
    free(readers);
    return froze;
}
