/* Every call that boot/ and arch/ make up into the kernel, but for panic and the page allocator.
 * All are made with interrupts off. */
#pragma once

#include "arch/x86_64/paging.h"

_Noreturn void kernel_main(uint32_t boot_information);
_Noreturn void kernel_other_cpu_main(void);

void timer_interrupt(void);
void watchdog_interrupt(void);
void console_interrupt(void);

long syscall_handle(long a, long b, long c, long d, unsigned long number);

/* The running thread did something in ring 3 that the CPU refused. `what` has it as its subject. */
void user_fault(int status, const char *what);
void user_page_fault(uintptr_t address, enum access access);

/* Gives the CPU to another thread if one is due. Runs whenever interrupts are about to come on. */
void sched_preempt(void);

/* The last step on every way back to ring 3. Does not return to a thread that has been killed. */
void user_return(void);

bool in_user_thread(void);
