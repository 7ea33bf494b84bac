/* The first serial port. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define UART_FIFO_SIZE 16

void uart_init(void);

/* Spins while the FIFO is full. Callers must take turns. */
void uart_send(uint8_t byte);

/* Whether the FIFO is empty, so that UART_FIFO_SIZE bytes can go without spinning. */
bool uart_drained(void);

/* The next byte that has arrived, or -1. */
int uart_receive(void);

/* Turns on the interrupt for arrivals, and sets whether an empty FIFO raises it too. */
void uart_enable_interrupts(bool when_drained);

/* Whether the interrupt still has a cause. It is raised anew only after all are gone. */
bool uart_interrupt_pending(void);
