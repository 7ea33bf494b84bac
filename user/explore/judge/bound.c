/* Finds what made the state grow, and whether the paths to the bound look like endless waits. */
#include "bound.h"
#include "liveness.h"
#include <stdio.h>
#include <stdlib.h>

#define MANY_VALUES      16
#define SAMPLES          400
#define TURNS_MAX        (2 * BUFFER_SIZE) /* A shortest path spins only to change the state. */
#define INSTRUCTIONS_MAX 64

/* What the runs from one point have shown. */
struct reader {
    uint32_t values;
    uint32_t landing; /* Where the thread went, after any write back to the same cell. */
    bool depends;     /* That was not the same for all values. */
    uint64_t highest;
};

static struct reader *survey(uint32_t point_count)
{
    struct reader *readers = allocate(point_count, sizeof *readers);
    for (uint32_t run = 0, count = thread_runs.count; run < count; run++) {
        const uint32_t *words = set_member(&thread_runs, run);
        uint32_t point = words[0];
        uint64_t value = (uint64_t)words[2] << 32 | words[1];
        uint32_t landing = thread_next(point, value);
        const struct intent *then = &points[landing].intent;
        if (points[point].intent.action == READ &&
            (then->action == WRITE || then->action == LOCKED_WRITE) &&
            then->address == points[point].intent.address)
            landing = thread_next(landing, 0);

        struct reader *reader = &readers[point];
        /* A compare-and-swap decides by the value, wherever the thread goes next. */
        if ((reader->values++ && landing != reader->landing) ||
            points[point].intent.action == COMPARE_AND_SWAP)
            reader->depends = true;
        reader->landing = landing;
        if (value > reader->highest)
            reader->highest = value;
    }
    return readers;
}

bool bound_freeze_counters(void)
{
    uint32_t count = thread_point_count();
    struct reader *readers = survey(count);
    bool *matters = allocate(BYTES_MAX, sizeof *matters);
    for (uint32_t point = 0; point < count; point++) {
        const struct point *at = &points[point];
        bool reads = at->intent.action != WRITE && at->intent.action != LOCKED_WRITE;
        /* A point that has seen one value says nothing of what another would do. */
        bool may_depend = readers[point].depends || (reads && readers[point].values == 1);
        for (size_t i = 0; i < at->cell.size; i++)
            matters[at->cell.bytes[i]] |= may_depend;
    }

    bool froze = false;
    for (uint32_t point = 0; point < count; point++) {
        const struct cell *cell = &points[point].cell;
        bool counts = readers[point].values >= MANY_VALUES;
        for (size_t i = 0; i < cell->size; i++)
            counts = counts && !matters[cell->bytes[i]] && !shared_bytes[cell->bytes[i]].frozen;
        if (!counts)
            continue;
        for (size_t i = 0; i < cell->size; i++)
            shared_bytes[cell->bytes[i]].frozen = true;
        printf("counter %lu %u\n", cell->address, readers[point].values);
        froze = true;
    }
    free(matters);
    free(readers);
    return froze;
}

void bound_report_growth(void)
{
    uint32_t count = thread_point_count();
    struct reader *readers = survey(count);
    uint32_t widest = 0;
    for (uint32_t point = 0; point < count; point++) {
        if (readers[point].values > readers[widest].values)
            widest = point;
    }
    if (readers[widest].values > 2)
        printf("growth %lu %zu %lu\n", points[widest].cell.address, points[widest].cell.size,
               readers[widest].highest);
    free(readers);
}

/* Looks at what a thread has been through since it last left its remainder section. */
static void examine(const struct path *path, unsigned thread, struct doubts *doubts)
{
    uint32_t start = path->length;
    while (start > 0 && graph_section(path->steps[start - 1].state, thread) != REMAINDER)
        start--;

    struct {
        uintptr_t code;
        unsigned turns;
    } instructions[INSTRUCTIONS_MAX] = {0};
    unsigned stage = NOT_WAITING;
    unsigned passes = 0;
    for (uint32_t i = start; i < path->length; i++) {
        struct step step = path->steps[i];
        if (graph_next(step.state, step.move) == NONE)
            return;
        stage = liveness_stage(thread, stage, step);
        if (stage == WAITING && graph_enters(step.state, step.move))
            doubts->overtaken |= ++passes > 2 * question.threads;
        if (step.move != thread)
            continue;
        uintptr_t code = graph_point(step.state, thread)->intent.code;
        unsigned index = 0;
        while (index < INSTRUCTIONS_MAX - 1 && instructions[index].turns &&
               instructions[index].code != code)
            index++;
        instructions[index].code = code;
        doubts->spinning |= ++instructions[index].turns > TURNS_MAX;
    }
}

struct doubts bound_doubts(void)
{
    struct doubts doubts = {.shallow = true};
    uint32_t stride = (graph.count - graph.expanded) / SAMPLES + 1;
    for (uint32_t state = graph.expanded; state < graph.count; state += stride) {
        struct path path = graph_path(state);
        unsigned entries = 0;
        for (uint32_t i = 0; i < path.length && path.steps[i].state < graph.expanded; i++)
            entries += graph_enters(path.steps[i].state, path.steps[i].move);
        if (entries >= question.threads)
            doubts.shallow = false;
        for (unsigned thread = 0; thread < question.threads; thread++)
            examine(&path, thread, &doubts);
        free(path.steps);
    }
    return doubts;
}
