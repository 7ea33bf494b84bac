/* The local APIC (Intel SDM volume 3, "Advanced Programmable Interrupt Controller") and the
 * I/O APIC (the 82093AA data sheet). */
#include "arch/x86_64/apic.h"

#include "arch/x86_64/paging.h"
#include "arch/x86_64/registers.h"

enum local_register {
    APIC_ID = 0x20,
    TASK_PRIORITY = 0x80,
    END_OF_INTERRUPT = 0xb0,
    SPURIOUS = 0xf0,
    COMMAND = 0x300,
    COMMAND_TARGET = 0x310,
    TIMER_VECTOR = 0x320,
    PIC_LINE = 0x350,
    TIMER_INITIAL_COUNT = 0x380,
    TIMER_COUNT = 0x390,
    TIMER_DIVIDER = 0x3e0,
};

#define APIC_ENABLED    (1U << 8)
#define LINE_MASKED     (1U << 16)
#define DIVIDE_BY_16    3
#define COMMAND_NMI     (4U << 8)
#define COMMAND_PENDING (1U << 12)
#define COMMAND_ASSERT  (1U << 14)
#define COMMAND_OTHERS  (3U << 18)

#define IO_APIC_SELECT      0
#define IO_APIC_WINDOW      4
#define IO_APIC_ROUTE(line) (0x10 + 2 * (line))
#define SERIAL_LINE         4

#define PIC_FIRST_MASK  0x21
#define PIC_SECOND_MASK 0xa1

static volatile uint32_t *local(enum local_register offset)
{
    return from_physical(board.local_apic + offset);
}

void apic_command(uint32_t apic_id, uint32_t what)
{
    while (*local(COMMAND) & COMMAND_PENDING)
        cpu_pause();
    *local(COMMAND_TARGET) = apic_id << 24;
    *local(COMMAND) = what | COMMAND_ASSERT;
}

void apic_init_board(void)
{
    volatile uint32_t *io_apic = from_physical(board.io_apic);

    port_write(8, PIC_FIRST_MASK, 0xff);
    port_write(8, PIC_SECOND_MASK, 0xff);
    io_apic[IO_APIC_SELECT] = IO_APIC_ROUTE(SERIAL_LINE) + 1;
    io_apic[IO_APIC_WINDOW] = *local(APIC_ID);
    io_apic[IO_APIC_SELECT] = IO_APIC_ROUTE(SERIAL_LINE);
    io_apic[IO_APIC_WINDOW] = VECTOR_SERIAL;
}

void apic_init(void)
{
    PROCESSOR_FIELD(self)->apic_id = *local(APIC_ID) >> 24;
    *local(SPURIOUS) = APIC_ENABLED | VECTOR_SPURIOUS;
    *local(PIC_LINE) = LINE_MASKED;
    *local(TIMER_DIVIDER) = DIVIDE_BY_16;
    *local(TIMER_INITIAL_COUNT) = 0;
    apic_mask_devices(false);
}

void apic_acknowledge(void)
{
    *local(END_OF_INTERRUPT) = 0;
}

void cpu_interrupt(int cpu, enum vector vector)
{
    apic_command(processors[cpu].apic_id, vector);
}

void apic_stop_others(void)
{
    if (cpu_count > 1)
        apic_command(0, COMMAND_NMI | COMMAND_OTHERS);
}

void apic_mask_devices(bool masked)
{
    *local(TASK_PRIORITY) = masked ? VECTOR_TIMER : 0;
}

void apic_timer_start(enum vector vector, uint32_t count)
{
    *local(TIMER_VECTOR) = vector;
    *local(TIMER_INITIAL_COUNT) = count;
}

uint32_t apic_timer_count(void)
{
    return *local(TIMER_COUNT);
}
