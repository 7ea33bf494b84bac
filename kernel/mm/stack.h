/* Kernel stacks, each with unmapped guard pages below it. */
#pragma once

#include "arch/x86_64/paging.h"

void stack_init(void);

/* Returns the top of a stack, or NULL. Never sleeps, but takes the scheduler lock. */
void *stack_allocate(void);

/* Keeps the stack as a spare. The caller holds the scheduler lock. */
void stack_release(void *top);

/* Gives the spares' memory back. For the supervisor alone, as it waits for every CPU. */
void stack_free_spares(void);

/* Whether `address` is in a mapped stack. Takes no lock, for the sake of backtraces. */
bool stack_contains(uintptr_t address);
