/*
 * Semaphores, mutexes and conditions, each as one cell that a locked step changes. A thread that
 * cannot go on tries again, so none has a queue: any waiter, or a newcomer, may be next.
 */
#ifndef JUDGE_SLEEPING_H
#define JUDGE_SLEEPING_H

#include "thread.h"

/* What such a step leaves in a cell that held `before`. */
uint64_t sleeping_apply(const struct intent *intent, uint64_t before);

#endif
