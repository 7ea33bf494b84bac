/* Tarjan's algorithm, with a stack of its own, as a path may be a million states long. */
#include "components.h"
#include <stdlib.h>

#define FINISHED NONE

struct visit {
    uint32_t state, order;
    unsigned move; /* The next to try. */
};

struct walk {
    struct components *components;
    uint32_t *lowest; /* The earliest open visit that a state reaches; 0 before its own visit. */
    uint32_t *open;   /* The states that are visited, but in no component yet. */
    struct visit *visits;
    size_t open_count, open_room, depth, visit_room;
    uint32_t order;
};

static inline bool in_part(uint32_t state, unsigned victim)
{
    if (victim != ANYONE)
        return graph_section(state, victim) == ENTRY;
    for (unsigned thread = 0; thread < question.threads; thread++) {
        if (graph_section(state, thread) == ENTRY)
            return true;
    }
    return false;
}

static inline uint32_t next_in_part(uint32_t state, unsigned move, unsigned victim)
{
    uint32_t next = graph_next(state, move);
    if (next == NONE || !in_part(next, victim) || (victim == ANYONE && graph_enters(state, move)))
        return NONE;
    return next;
}

uint32_t components_next(const struct components *components, uint32_t state, unsigned move)
{
    uint32_t next = next_in_part(state, move, components->victim);
    return next != NONE && components->of[next] == components->of[state] ? next : NONE;
}

static inline void open_state(struct walk *walk, uint32_t state)
{
    RESERVE(walk->open, walk->open_room, walk->open_count + 1);
    RESERVE(walk->visits, walk->visit_room, walk->depth + 1);
    walk->lowest[state] = ++walk->order;
    walk->open[walk->open_count++] = state;
    walk->visits[walk->depth++] = (struct visit){state, walk->order, 0};
}

static inline void close_component(struct walk *walk, uint32_t root)
{
    struct components *components = walk->components;
    size_t end = walk->open_count;
    uint32_t state;
    do {
        state = walk->open[--walk->open_count];
        walk->lowest[state] = FINISHED;
        components->of[state] = root;
    } while (state != root);

    for (size_t i = walk->open_count; i < end; i++) {
        for (unsigned move = 0; move < graph.moves; move++) {
            if (components_next(components, walk->open[i], move) != NONE) {
                components->moves[root] |= 1U << move;
                components->entered[root] |= graph_enters(walk->open[i], move);
            }
        }
    }
}

static void walk_from(struct walk *walk, uint32_t start)
{
    open_state(walk, start);
    while (walk->depth > 0) {
        struct visit *visit = &walk->visits[walk->depth - 1];
        if (visit->move == graph.moves) {
            if (walk->lowest[visit->state] == visit->order)
                close_component(walk, visit->state);
            walk->depth--;
            continue;
        }
        uint32_t next = next_in_part(visit->state, visit->move, walk->components->victim);
        if (next != NONE && walk->lowest[next] == 0) {
            open_state(walk, next); /* We come back to the same move afterwards. */
            continue;
        }
        if (next != NONE && walk->lowest[next] < walk->lowest[visit->state])
            walk->lowest[visit->state] = walk->lowest[next];
        visit->move++;
    }
}

struct components components_find(unsigned victim)
{
    struct components components = {victim, allocate(graph.count, sizeof(uint32_t)),
                                    allocate(graph.count, sizeof(uint16_t)),
                                    allocate(graph.count, sizeof(bool))};
    struct walk walk = {&components, .lowest = allocate(graph.count, sizeof(uint32_t))};
    /* State 0 is in no part, so it can stand for all the others that are not. */
    for (uint32_t state = 1; state < graph.count; state++) {
        if (walk.lowest[state] == 0 && in_part(state, victim))
            walk_from(&walk, state);
    }
    free(walk.lowest);
    free(walk.open);
    free(walk.visits);
    return components;
}

void components_free(struct components *components)
{
    free(components->of);
    free(components->moves);
    free(components->entered);
}
