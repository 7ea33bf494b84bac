/* Reads the ACPI tables (ACPI 6.4, section 5.2), and turns the machine off. */
#include "arch/x86_64/board.h"
#include "arch/x86_64/paging.h"
#include "arch/x86_64/registers.h"
#include "lib/string.h"

/* Byte offsets of the fields that we need. */
enum {
    RSDP_RSDT = 16,
    TABLE_LENGTH = 4,
    TABLE_BODY = 36,
    FADT_CONTROL_PORT = 64,
    FADT_TIMER_PORT = 76,
    MADT_LOCAL_APIC = 36,
    MADT_ENTRIES = 44,
    ENTRY_TYPE = 0,
    ENTRY_LENGTH = 1,
    PROCESSOR_APIC_ID = 3,
    PROCESSOR_FLAGS = 4,
    IO_APIC_ADDRESS = 4,
};

#define TYPE_PROCESSOR    0
#define TYPE_IO_APIC      1
#define PROCESSOR_ENABLED 1
#define CONTROL_POWER_OFF (1U << 13) /* SLP_EN with sleep type 0, which is "off" on QEMU. */

struct board board;

static uint32_t field32(const uint8_t *table, int offset)
{
    uint32_t value;
    memcpy(&value, table + offset, sizeof value); /* Fields need not be aligned. */
    return value;
}

static const uint8_t *find_table(const uint8_t *rsdt, const char *signature)
{
    for (int at = TABLE_BODY; at < (int)field32(rsdt, TABLE_LENGTH); at += 4) {
        const uint8_t *table = from_physical(field32(rsdt, at));
        if (memcmp(table, signature, 4) == 0)
            return table;
    }
    panic("the firmware has no ACPI table %s", signature);
}

static void read_madt(const uint8_t *madt)
{
    const uint8_t *end = madt + field32(madt, TABLE_LENGTH);

    board.local_apic = field32(madt, MADT_LOCAL_APIC);
    for (const uint8_t *entry = madt + MADT_ENTRIES; entry < end; entry += entry[ENTRY_LENGTH]) {
        if (entry[ENTRY_TYPE] == TYPE_PROCESSOR && (entry[PROCESSOR_FLAGS] & PROCESSOR_ENABLED) &&
            board.cpu_count < CPUS_MAX)
            board.apic_ids[board.cpu_count++] = entry[PROCESSOR_APIC_ID];
        if (entry[ENTRY_TYPE] == TYPE_IO_APIC && !board.io_apic)
            board.io_apic = field32(entry, IO_APIC_ADDRESS);
    }
}

void acpi_init(const void *root_pointer)
{
    if (!root_pointer)
        panic("the firmware has no ACPI tables");
    const uint8_t *rsdt = from_physical(field32(root_pointer, RSDP_RSDT));
    const uint8_t *fadt = find_table(rsdt, "FACP");

    board.control_port = field32(fadt, FADT_CONTROL_PORT);
    board.timer_port = field32(fadt, FADT_TIMER_PORT);
    read_madt(find_table(rsdt, "APIC"));
}

void acpi_power_off(void)
{
    interrupts_off();
    if (board.control_port)
        port_write(16, board.control_port, CONTROL_POWER_OFF);
    cpu_halt();
}
