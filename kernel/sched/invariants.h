/* What must be true of the scheduler whenever its lock is released. */
#pragma once

void invariants_verify(void);

/* In a checking build, panics if an invariant is broken. The caller holds the scheduler lock. */
static inline void invariants_check(void)
{
    if (CHECKING)
        invariants_verify();
}
