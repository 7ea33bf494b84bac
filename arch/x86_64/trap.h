/* Interrupts and exceptions: their vectors, and the registers that they save. */
#pragma once

#include <stdint.h>

/* The APIC ranks interrupts by vector / 16. A user program's interrupt-off section masks the first
 * rank and leaves the second, which the kernel needs to stay in control. */
enum vector {
    VECTOR_TIMER = 0x20,
    VECTOR_SERIAL,

    VECTOR_WATCHDOG = 0x30,
    VECTOR_RESCHEDULE,
    VECTOR_FLUSH_TLB,
    VECTOR_SPURIOUS = 0x3f,
    VECTOR_COUNT,
    VECTOR_SYSCALL = 0x7f, /* No interrupt: it marks the frame of a system call. */
};

/* As entry.asm pushes it. A system call fills in the same frame, but for its first row. */
struct trap_frame {
    uint64_t r15, r14, r13, r12, rbx, r11, rcx;
    uint64_t rbp, r9, r8, r10, rdx, rsi, rdi, rax;
    uint64_t vector, error;
    uint64_t rip, cs, rflags, rsp, ss;
};

/* Loads the interrupt descriptor table on this CPU. */
void trap_init(void);
