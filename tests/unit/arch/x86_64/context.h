/* Stands in for the real header on the host. simulator.h has the definitions. */
#pragma once

#include <interlock/abi.h>
#include <ucontext.h>

struct thread;

struct context {
    ucontext_t registers;
};

void context_init(struct context *context, void *stack_top, void (*begin)(void));
void context_switch(struct context *from, struct context *to, struct thread *next);
