/* What the firmware's ACPI tables say about the board. */
#pragma once

#include <interlock/abi.h>

struct board {
    int cpu_count; /* Further CPUs than CPUS_MAX stay off. */
    uint8_t apic_ids[CPUS_MAX];
    uint32_t local_apic; /* Physical addresses. */
    uint32_t io_apic;
    uint16_t timer_port; /* The power-management timer, which has a known rate. */
    uint16_t control_port;
};

extern struct board board;

/* Fills in `board` from the tables under the root system description pointer. */
void acpi_init(const void *root_pointer);

_Noreturn void acpi_power_off(void);
