/* The strongly connected components of a part of the graph. Every loop lies within one. */
#ifndef JUDGE_COMPONENTS_H
#define JUDGE_COMPONENTS_H

#include "graph.h"

#define ANYONE JUDGE_THREADS_MAX

/* The part is the states where `victim` is in its entry section. With ANYONE it is those where some
 * thread is, less the edges on which a thread enters. */
struct components {
    unsigned victim;
    uint32_t *of;    /* For each state in the part, one state that stands for its component. */
    uint16_t *moves; /* For each such state, a bit for each move on an edge in the component. */
    bool *entered;   /* And whether a thread enters on one of those edges. */
};

struct components components_find(unsigned victim);
void components_free(struct components *components);

/* Where a move leads if it is possible and stays in the state's component, or else NONE. */
uint32_t components_next(const struct components *components, uint32_t state, unsigned move);

#endif
