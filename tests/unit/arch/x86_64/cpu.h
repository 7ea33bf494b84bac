/* Stands in for the real header on the host. simulator.h has the definitions. */
#pragma once

#include <interlock/abi.h>
#include <stdbool.h>

extern int cpu_count;

struct cpu *this_cpu(void);
struct thread *this_thread(void);
bool interrupts_are_on(void);
void interrupts_off(void);
void interrupts_on(void);
void cpu_await_interrupt(void);
