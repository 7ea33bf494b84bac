/* Looks for a lead-in and a loop that break progress, freedom from starvation or bounded waiting.
 */
#ifndef JUDGE_LIVENESS_H
#define JUDGE_LIVENESS_H

#include "components.h"

/* Replaces `best` if the components hold a shorter counterexample. No steps means none so far.
 * PROGRESS needs the components for ANYONE, and the other two those for a victim. */
void liveness_refute(enum property property, const struct components *components,
                     struct path *best);

/* Bounded waiting counts from a thread's first shared step, once the others can see it. A stage
 * between these two is the number of stores that have still to leave its buffer for that. */
#define NOT_WAITING 0
#define WAITING     (BUFFER_SIZE + 1)

/* The victim's stage after a step. */
unsigned liveness_stage(unsigned victim, unsigned stage, struct step step);

#endif
