/* A thread's registers while it is off the CPU, and the switch from one thread to another. */
#pragma once

#include "arch/x86_64/trap.h"
#include <interlock/abi.h>

struct thread;

struct context {
    /* The kernel itself never uses these, so only a thread with a user side has them. */
    struct __attribute__((aligned(16))) {
        uint16_t x87_control;
        uint16_t x87_status, x87_in_use, x87_rest[9];
        uint32_t sse_control;
        uint8_t registers[484];
    } fpu; /* In the format of fxsave. */
    uintptr_t tls;
    struct trap_frame *user; /* At the top of the kernel stack. NULL in a kernel thread. */

    uintptr_t stack_pointer;
};

/* Where a thread is in its program. */
struct user_place {
    uintptr_t instruction, stack, frame;
};

/* The first switch to this zeroed context will call `begin` on the stack below `stack_top`. */
void context_init(struct context *context, void *stack_top, void (*begin)(void));

/* Gives the context a user side, for context_enter_user to start. */
void context_init_user(struct context *context, void *stack_top, const struct thread_start *start);
void context_set_second_argument(struct context *context, uint64_t value);

/* Interrupts must be off for these three. The first two act on the caller's own context. */
_Noreturn void context_enter_user(struct context *context);
void context_set_tls(struct context *context, uintptr_t tls);
/* Makes `next` this_thread(). Returns when some CPU switches back to `from`. */
void context_switch(struct context *from, struct context *to, struct thread *next);

static inline struct user_place context_user_place(const struct context *context)
{
    return (struct user_place){context->user->rip, context->user->rsp, context->user->rbp};
}
