/*
 * A loop is fair if every thread moves in it or rests in its remainder section, and every buffered
 * store drains. Progress fails on a fair loop where some thread tries and none enters. A thread
 * starves on a fair loop where it tries throughout. Bounded waiting fails on any loop where it
 * waits and another enters: that one need not be fair, as the victim can be slow for any finite
 * number of turns.
 */
#include "liveness.h"
#include "doorway.h"
#include <stdlib.h>

/* What a loop owes is a bit for each move that it must contain, or this one. */
#define AN_ENTRY (1U << (2 * JUDGE_THREADS_MAX))

/* Once there is a counterexample, the search for a shorter one stops after this many visits. */
#define EFFORT_MAX 200000

/* The queue of a breadth-first search, whose visits carry a tag along with their state. */
struct queue {
    struct visit {
        uint32_t state, tag, parent, depth;
        unsigned move;
    } * visits;
    size_t count, room;
};

static inline void enqueue(struct queue *queue, struct visit visit)
{
    RESERVE(queue->visits, queue->room, queue->count + 1);
    queue->visits[queue->count++] = visit;
}

static void write_steps(const struct queue *queue, struct visit last, struct step *steps)
{
    for (; last.depth > 0; last = queue->visits[last.parent])
        steps[last.depth - 1] = (struct step){queue->visits[last.parent].state, last.move};
}

/* What a loop through the state owes, or 0 if its component has no such loop. */
static uint32_t debt(enum property property, const struct components *components, uint32_t state)
{
    uint32_t component = components->of[state];
    if (property == BOUNDED_WAITING)
        return components->entered[component] ? AN_ENTRY : 0;
    if (!components->moves[component])
        return 0;
    uint32_t owed = 0;
    for (unsigned thread = 0; thread < question.threads; thread++) {
        if (graph_section(state, thread) != REMAINDER)
            owed |= 1U << thread;
        if (graph_buffered(state, thread))
            owed |= 1U << (question.threads + thread);
    }
    return owed & ~components->moves[component] ? 0 : owed;
}

/* Finds a shortest loop from `start` that pays what it owes, and leaves its end last in the queue.
 * Fails if there is none of at most `limit` steps. */
static bool find_loop(const struct components *components, uint32_t start, uint32_t owed,
                      uint32_t limit, struct queue *queue)
{
    struct set seen = {0};
    bool found = false;
    queue->count = 0;
    enqueue(queue, (struct visit){.state = start, .tag = owed});
    for (uint32_t head = 0; !found && head < queue->count; head++) {
        struct visit from = queue->visits[head];
        for (unsigned move = 0; !found && from.depth < limit && move < graph.moves; move++) {
            uint32_t next = components_next(components, from.state, move);
            if (next == NONE)
                continue;
            uint32_t paid = 1U << move | (graph_enters(from.state, move) ? AN_ENTRY : 0);
            uint32_t left = from.tag & ~paid;
            uint32_t known = seen.count;
            if (set_add(&seen, (uint32_t[]){next, left}, 2) == known)
                enqueue(queue, (struct visit){next, left, head, from.depth + 1, move});
            found = next == start && left == 0;
        }
    }
    set_clear(&seen);
    return found;
}

static bool has_loop(enum property property, const struct components *components)
{
    for (uint32_t state = 0; state < graph.count; state++) {
        if (components->of[state] == state && debt(property, components, state))
            return true;
    }
    return false;
}

/* Tries each state as the start of the loop, nearest first. */
void liveness_refute(enum property property, const struct components *components, struct path *best)
{
    if (!has_loop(property, components))
        return;
    bool staged = property == BOUNDED_WAITING;
    uint16_t *stages_seen = allocate(graph.count, sizeof *stages_seen);
    struct queue lead = {0};
    struct queue loop = {0};
    size_t effort = 0;

    enqueue(&lead, (struct visit){.state = 0, .tag = NOT_WAITING});
    for (uint32_t head = 0; head < lead.count && effort < EFFORT_MAX; head++) {
        struct visit from = lead.visits[head];
        if (best->steps && from.depth + 1 >= best->length)
            break;
        uint32_t owed = !staged || from.tag == WAITING ? debt(property, components, from.state) : 0;
        uint32_t limit = best->steps ? best->length - from.depth - 1 : NONE;
        if (owed && find_loop(components, from.state, owed, limit, &loop)) {
            struct visit end = loop.visits[loop.count - 1];
            uint32_t length = from.depth + end.depth;
            free(best->steps);
            *best = (struct path){allocate(length, sizeof(struct step)), length, from.depth,
                                  components->victim};
            write_steps(&lead, from, best->steps);
            write_steps(&loop, end, best->steps + from.depth);
        }
        effort += owed ? loop.count : 0;

        for (unsigned move = 0; move < graph.moves; move++) {
            uint32_t next = graph_next(from.state, move);
            if (next == NONE)
                continue;
            struct step step = {from.state, move};
            unsigned stage = staged ? doorway_stage(components->victim, from.tag, step) : 0;
            if (!(stages_seen[next] & 1U << stage))
                enqueue(&lead, (struct visit){next, stage, head, from.depth + 1, move});
            stages_seen[next] |= 1U << stage;
        }
    }
    free(stages_seen);
    free(lead.visits);
    free(loop.visits);
}
