/*
 * A thread's doorway is the opening steps of its entry section, in which it never waits. It ends
 * at the first read in a loop that the thread can go round for ever. Bounded waiting counts from
 * there, once the others can see all that the thread has written.
 */
#ifndef JUDGE_DOORWAY_H
#define JUDGE_DOORWAY_H

#include "components.h"

/* Learns from the components of one victim where that thread waits. */
void doorway_learn(const struct components *components);

/* Tells the host each place at which a doorway ends. */
void doorway_report(void);

/* A stage between these two is the number of stores that have still to leave the buffer. */
#define NOT_WAITING 0
#define WAITING     (BUFFER_SIZE + 1)

/* The victim's stage after a step. */
unsigned doorway_stage(unsigned victim, unsigned stage, struct step step);

#endif
