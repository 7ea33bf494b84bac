/*
 * What to make of a search that was cut off. The states at the bound have no edges, so every path
 * and loop in the graph is real, and the cut cannot cause a "no". But it can hide one: a thread
 * that waits while some number grows never comes back to a state, and so is on no loop.
 */
#ifndef JUDGE_BOUND_H
#define JUDGE_BOUND_H

#include "graph.h"

struct doubts {
    bool shallow;   /* The bound came before there was one entry for each thread. */
    bool spinning;  /* At the bound, a thread was still finding new states by going round a loop. */
    bool overtaken; /* At the bound, a waiting thread had been passed again and again. */
};

struct doubts bound_doubts(void);

#endif
