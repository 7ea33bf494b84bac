/* What goes out on the serial line: the kernel's own text, and that of programs. */
#pragma once

#include <interlock/link.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

/* Addresses for the host to turn into source lines and names. link.h lists the forms. */
#define MARK(text) LINK_MARK_OPEN text LINK_MARK_CLOSE

void output_init(void);

/* None of these four sleeps, and any code may call them. They spin while the port is busy. */
void print(const char *format, ...) __attribute__((format(printf, 1, 2)));
void print_list(const char *format, va_list arguments);
void output_send(enum link_code channel, const char *text, size_t length);
void output_ask_for_input(void);

/* Writes all of a program's bytes, with no other program's in between. Sleeps while the port is
 * busy. Returns how many, or an error. */
long output_write(enum link_code channel, uintptr_t user_buffer, size_t size);

/* From the serial interrupt: wakes a writer if the port has room again. */
void output_interrupt(void);

/* For a panic: from now on, printing takes no lock. */
void output_seize(void);

/* Tells the host the exit status, and turns the machine off. */
_Noreturn void power_off(int status);
