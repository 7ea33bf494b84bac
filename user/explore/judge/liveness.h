/* Looks for a lead-in and a loop that break progress, freedom from starvation or bounded waiting.
 */
#ifndef JUDGE_LIVENESS_H
#define JUDGE_LIVENESS_H

#include "components.h"

/* Replaces `best` if the components hold a shorter counterexample. No steps means none so far.
 * PROGRESS needs the components for ANYONE, and the other two those for a victim, from which
 * doorway_learn has learned. */
void liveness_refute(enum property property, const struct components *components,
                     struct path *best);

#endif
