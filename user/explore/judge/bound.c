/* Asks whether the shortest paths to the bound look like the start of an endless wait. */
#include "bound.h"
#include "doorway.h"
#include <stdlib.h>

#define SAMPLES          400
#define TURNS_MAX        (2 * BUFFER_SIZE) /* A shortest path spins only to change the state. */
#define INSTRUCTIONS_MAX 64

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
        stage = doorway_stage(thread, stage, step);
        /* A shortest path has no try that fails, as that changes nothing. */
        bool waits = stage == WAITING || graph_point(step.state, thread)->waits;
        if (waits && step.move != thread && graph_enters(step.state, step.move))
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
