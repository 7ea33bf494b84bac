/* What is around the CPU: the firmware's tables, the clocks, the console and the other CPUs. */
#pragma once

#include "arch/arch.h"

struct board {
    int cpu_count; /* Further CPUs than CPUS_MAX stay off. */
    uint8_t apic_ids[CPUS_MAX];
    uint32_t local_apic; /* Physical addresses. */
    uint32_t io_apic;
    uint16_t timer_port; /* The power-management timer, which has a known rate. */
    uint16_t control_port;
    int64_t boot_time; /* Since 1970, at the moment when clock_now() was 0. */
};

extern struct board board;

/* Fills in `board` from the ACPI tables under the root system description pointer. */
void acpi_init(const void *root_pointer);
_Noreturn void acpi_power_off(void);

/* Once, on the first CPU, after apic_init. calendar_init sets boot_time. */
void clock_init(void);
void calendar_init(void);

/* In place of those two, where QEMU makes time by counting instructions. Only such a clock can
 * skip, and it never goes back. */
void clock_init_counted(void);
void clock_skip_to(int64_t when);

/* The first serial port. Its interrupt is raised anew only after a byte of -1, which means none. */
void uart_init(void);
int uart_receive(void);
bool virtio_init(void); /* Returns whether there is such a console, which is far faster. */

/* These return once the bytes, which lie in the kernel's image, have left. Callers take turns. */
void uart_send(const uint8_t *bytes, uint32_t count);
void virtio_send(const uint8_t *bytes, uint32_t count);

/* Wakes the other CPUs one at a time, and counts each in cpu_count as it does. Each calls
 * kernel_other_cpu_main, and must set smp_started once it has left the boot stack. */
void smp_start_others(void);
extern volatile bool smp_started;
