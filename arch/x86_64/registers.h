/* I/O ports, model-specific registers and segment selectors, for use inside arch/ alone. */
#pragma once

#include <stdint.h>

/* `sysret` dictates this order (Intel SDM volume 3, "Fast System Calls in 64-Bit Mode"). */
enum selector {
    KERNEL_CODE = 0x08,
    KERNEL_DATA = 0x10,
    USER_DATA = 0x18 | 3,
    USER_CODE = 0x20 | 3,
    TASK_STATE = 0x28,
};

#define MSR_SYSCALL_SELECTORS 0xc0000081
#define MSR_SYSCALL_ENTRY     0xc0000082
#define MSR_SYSCALL_FLAG_MASK 0xc0000084
#define MSR_FS_BASE           0xc0000100
#define MSR_GS_BASE           0xc0000101

/* The operand of lgdt and lidt. */
struct __attribute__((packed)) table_pointer {
    uint16_t limit;
    const void *base;
};

static inline void msr_write(uint32_t msr, uint64_t value)
{
    __asm__ volatile("wrmsr" ::"c"(msr), "a"((uint32_t)value), "d"(value >> 32) : "memory");
}

/* `bits` is 8, 16 or 32. A device that is written to may then read memory. */
#define port_write(bits, port, value)                                                              \
    __asm__ volatile("out %0, %w1" ::"a"((uint##bits##_t)(value)), "d"(port) : "memory")
#define port_read(bits, port)                                                                      \
    ({                                                                                             \
        volatile uint##bits##_t value;                                                             \
        __asm__ volatile("in %w1, %0" : "=a"(value) : "d"(port));                                  \
        value;                                                                                     \
    })
