/* Drives the output of a virtio console, by the legacy interface (virtio 1.1, sections 2.6.2,
 * 4.1.4.8 and 5.3). Its queue never holds more than one buffer, so that is always number 0. */
#include "arch/x86_64/board.h"
#include "arch/x86_64/paging.h"
#include "arch/x86_64/registers.h"

/* PCI Local Bus 3.0, sections 3.2.2.3.2 and 6.1. The `interlock` command chooses the slot. */
#define PCI_SELECT(field)     port_write(32, 0xcf8, 1U << 31 | 0x1e << 11 | (field))
#define PCI_DATA              0xcfc
#define PCI_ID                0x00
#define PCI_COMMAND           0x04
#define PCI_FIRST_PORT        0x10
#define COMMAND_PORTS_AND_DMA 0x05

#define CONSOLE_ID    0x10031af4
#define OUTPUT_QUEUE  1
#define BUFFERS_MAX   1024
#define STATUS_DRIVEN 0x03
#define STATUS_READY  0x07

enum port {
    QUEUE_PAGE = 8,
    QUEUE_SIZE = 12,
    QUEUE_SELECT = 14,
    QUEUE_NOTIFY = 16,
    STATUS = 18,
};

/* As many as the device wants; then a ring for us, and on a new page one for the device. Each ring
 * has flags, a count of the buffers so far, and an entry for each buffer, with one more field. */
static volatile struct {
    uint64_t address;
    uint32_t size;
    uint16_t flags, next;
} buffers[2 * BUFFERS_MAX] __attribute__((aligned(PAGE_SIZE)));
static volatile uint16_t *offered, *finished; /* Those two counts. */
static uint16_t ports;

bool virtio_init(void)
{
    PCI_SELECT(PCI_ID);
    if (port_read(32, PCI_DATA) != CONSOLE_ID)
        return false;
    PCI_SELECT(PCI_COMMAND);
    port_write(16, PCI_DATA, COMMAND_PORTS_AND_DMA);
    PCI_SELECT(PCI_FIRST_PORT);
    ports = port_read(32, PCI_DATA) & ~3U;

    port_write(8, ports + STATUS, 0);
    port_write(8, ports + STATUS, STATUS_DRIVEN);
    port_write(16, ports + QUEUE_SELECT, OUTPUT_QUEUE);
    int count = port_read(16, ports + QUEUE_SIZE);
    if (count > BUFFERS_MAX)
        return false;
    offered = (volatile uint16_t *)&buffers[count] + 1;
    finished = (volatile uint16_t *)page_round_up((uintptr_t)(offered + 1 + count + 1)) + 1;
    port_write(32, ports + QUEUE_PAGE, ((uintptr_t)buffers - KERNEL_BASE) / PAGE_SIZE);
    port_write(8, ports + STATUS, STATUS_READY);
    return true;
}

void virtio_send(const uint8_t *bytes, uint32_t count)
{
    buffers[0].address = (uintptr_t)bytes - KERNEL_BASE;
    buffers[0].size = count;
    *offered = *finished + 1; /* Right even if a panic stopped another CPU after this line. */
    port_write(16, ports + QUEUE_NOTIFY, OUTPUT_QUEUE);
    while (*finished != *offered)
        cpu_pause();
}
