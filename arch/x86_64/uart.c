/* Drives a 16550 UART (the PC16550D data sheet, section 8). */
#include "arch/x86_64/board.h"
#include "arch/x86_64/registers.h"

enum port {
    DATA = 0x3f8,
    INTERRUPT_ENABLE,
    FIFO_CONTROL,
    LINE_CONTROL,
    MODEM_CONTROL,
    LINE_STATUS,
    DIVISOR_LOW = DATA,
    DIVISOR_HIGH = INTERRUPT_ENABLE,
};

#define ENABLE_RECEIVED     0x01
#define FIFO_ON_14_BYTES    0xc1
#define LINE_8N1            0x03
#define LINE_SELECT_DIVISOR 0x80
#define MODEM_READY_AND_IRQ 0x0b
#define STATUS_RECEIVED     0x01
#define STATUS_IDLE         0x40 /* The FIFO is empty, and the shift register too. */

void uart_init(void)
{
    port_write(8, LINE_CONTROL, LINE_SELECT_DIVISOR);
    port_write(8, DIVISOR_LOW, 1); /* 115,200 baud */
    port_write(8, DIVISOR_HIGH, 0);
    port_write(8, LINE_CONTROL, LINE_8N1);
    port_write(8, INTERRUPT_ENABLE, ENABLE_RECEIVED);
    port_write(8, FIFO_CONTROL, FIFO_ON_14_BYTES);
    port_write(8, MODEM_CONTROL, MODEM_READY_AND_IRQ);
}

void uart_send(const uint8_t *bytes, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        port_write(8, DATA, bytes[i]);
        while (!(port_read(8, LINE_STATUS) & STATUS_IDLE))
            cpu_pause();
    }
}

int uart_receive(void)
{
    return port_read(8, LINE_STATUS) & STATUS_RECEIVED ? port_read(8, DATA) : -1;
}
