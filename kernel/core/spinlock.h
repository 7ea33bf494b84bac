/*
 * Spinlocks: exclusion among CPUs, for a few instructions at a time. Interrupts are off while one
 * is held, so an interrupt handler may take it, and its holder must not sleep.
 */
#pragma once

#include "kernel/core/cpu.h"

/* A new one needs only its name. */
struct spinlock {
    volatile uintptr_t holder; /* The struct cpu that holds it, or 0. */
    const char *name;
    const void *taken_at; /* The code that took it last. */
};

/* Reads a variable without its lock, on purpose. A comment at each use says why that is safe. Any
 * other such read, of what is not volatile, is a data race to `interlock check --kernel`. */
#define UNLOCKED(variable) (*(const volatile __typeof__(variable) *)&(variable))

__attribute__((noinline)) void spin_lock(struct spinlock *lock); /* So that it sees its caller. */
void spin_unlock(struct spinlock *lock);

/* Panics unless this CPU holds `lock`, and is in no other interrupt-off section. */
void spin_assert_only(const struct spinlock *lock);
