/*
 * Every state that the threads can reach together, found breadth first. A state is shared memory,
 * and each thread's point and store buffer. State 0 is the start, and no state is nearer to it than
 * one with a lower number.
 */
#ifndef JUDGE_GRAPH_H
#define JUDGE_GRAPH_H

#include "thread.h"

/* Move N is a step of thread N. Under TSO, move `threads` + N drains a store from N's buffer. */
struct graph {
    unsigned moves;
    uint32_t count;
    uint32_t expanded; /* States from here on lie at the bound, and have no edges. */
    uint32_t *edges;   /* For each state and move, the next state or NONE. */
    struct node {
        uint32_t parent;
        uint16_t sections; /* Two bits for each thread. */
        uint8_t move;      /* From the parent. */
    } * nodes;

    uint32_t collision; /* The first state with two threads inside, or NONE. */
    uint32_t failure;   /* The first in which a thread has failed, or NONE. */
    bool buffer_filled; /* Some store had to wait for room. */
};

extern struct graph graph;

struct event {
    enum action action;
    uintptr_t code, address;
    size_t size;
    uint64_t before, after; /* The value read, and the value written. */
    bool atomic;            /* It is part of an atomic function. */
};

#define MOVE_EVENTS_MAX 256

struct step {
    uint32_t state;
    unsigned move;
};

/* An interleaving. If `loop` is less than `length`, the steps from there on repeat for ever. */
struct path {
    struct step *steps;
    uint32_t length, loop;
    unsigned victim; /* The thread that waits in vain, if the property names one. */
};

/* Searches afresh, until there is no new state or the question's limit is reached. */
void graph_build(void);

/* A shortest path from the start. The caller frees its steps. */
struct path graph_path(uint32_t state);

/* What happens on an edge: one event, or all those of an atomic function. They last until the next
 * call. */
const struct event *graph_events(struct step step, unsigned *count);

const struct point *graph_point(uint32_t state, unsigned thread);
uint32_t graph_buffered(uint32_t state, unsigned thread); /* How many stores. */

/* What an access leaves in a cell that held `before`. */
uint64_t graph_apply(const struct intent *intent, uint64_t before);

static inline uint32_t graph_next(uint32_t state, unsigned move)
{
    return state < graph.expanded ? graph.edges[(size_t)state * graph.moves + move] : NONE;
}

static inline enum section graph_section(uint32_t state, unsigned thread)
{
    return graph.nodes[state].sections >> (2 * thread) & 3;
}

/* Whether the move, which must be possible, takes its thread into the critical section. */
static inline bool graph_enters(uint32_t state, unsigned move)
{
    return move < question.threads && graph_section(graph_next(state, move), move) == CRITICAL;
}

#endif
