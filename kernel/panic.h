/* The end of the road, for bugs in the kernel itself. Nothing that a program does may lead here. */
#pragma once

#include <stdint.h>

/* Stops every CPU, prints the message and a backtrace, and powers off. Callable anywhere. */
_Noreturn void panic(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* What every other CPU does when the panic's interrupt reaches it. */
_Noreturn void panic_stop_this_cpu(void);

#define ASSERT(condition)                                                                          \
    ((condition) ? (void)0 : panic("%s:%d: expected %s", __FILE__, __LINE__, #condition))

struct backtrace {
    uintptr_t calls[16]; /* Innermost first. A zero ends a shorter one. */
};

void backtrace_take(struct backtrace *trace);
void backtrace_print(const struct backtrace *trace);
