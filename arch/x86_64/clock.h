/* Time, in nanoseconds. */
#pragma once

#include "arch/x86_64/trap.h"

/* Once, on the first CPU, after apic_init. */
void clock_init(void);

/* In place of clock_init and calendar_init, where QEMU makes time by counting instructions. Only
 * such a clock can skip, and it never goes back. */
void clock_init_counted(void);
void clock_skip_to(int64_t when);

/* Since boot. The same on every CPU. */
int64_t clock_now(void);

/* Raises `vector` on this CPU at about `when`, in place of any earlier alarm. It may come early, so
 * the handler must look at the clock. Interrupts must be off. */
void clock_set_alarm(enum vector vector, int64_t when);

/* The time since 1970 at which clock_now() was 0. calendar_init reads it from the board. */
extern int64_t clock_boot_time;
void calendar_init(void);
