/* Repeatable runs. With the boot option `seed`, QEMU counts instructions in place of time and lets
 * the CPUs take turns. Call these only if `seeded`, and with the scheduler lock. */
#pragma once

#include "kernel/sched/thread.h"

extern bool seeded;

/* How long this CPU's thread may run before the next tick. */
int64_t seed_draw_tick(void);

/* The caller has started a thread. Most often, this lengthens its turn. */
void seed_favour_creator(void);

/* If no CPU has work, moves the clock on to the first timeout. */
void seed_skip_idle_time(void);
