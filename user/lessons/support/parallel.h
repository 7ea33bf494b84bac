/*
 * For races that last nanoseconds, and so need two CPUs that truly run at once. Having two is not
 * enough: QEMU's CPUs take turns when the host has no core to spare.
 */
#ifndef SUPPORT_PARALLEL_H
#define SUPPORT_PARALLEL_H

#include <stdbool.h>

/* Waits a moment for a thread on another CPU to call this too, so that both go on at nearly the
 * same instant. If none comes, it goes on alone. It never sleeps. */
void fall_into_step(void);

/* Whether so many pairs have fallen into step that a race has had a fair chance to show. */
bool cpus_ran_at_once(void);

#endif
