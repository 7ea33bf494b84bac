/* The console: the kernel's own text, that of programs, their input and the host's commands. */
#pragma once

#include "kernel/mm/space.h"
#include <interlock/link.h>
#include <stdarg.h>

/* Addresses for the host to turn into source lines and names. link.h lists the forms. */
#define MARK(text) LINK_MARK_OPEN text LINK_MARK_CLOSE

void output_init(void);
void input_init(void);

extern bool has_host;    /* The `interlock` command is at the other end. */
extern bool is_terminal; /* Somebody types there, and each key arrives as it is pressed. */

/* None of these three sleeps, and any code may call them. They spin while the port is busy. */
void print(const char *format, ...) __attribute__((format(printf, 1, 2)));
void print_list(const char *format, va_list arguments);
void output_ask_for_input(void);

/* Writes all of a program's bytes, and returns how many, or an error. If it may sleep for its turn,
 * no other program's come in between. */
long output_write(enum link_code channel, struct address_space *space, user_address from,
                  size_t size, bool may_sleep);

/* Sleeps until there is input. Returns how many bytes it gave, 0 at the end, or an error. */
long input_read(struct address_space *space, user_address to, size_t size);

/* For a panic, once the other CPUs have stopped: from now on, printing takes no lock. */
void output_seize(void);

/* Tells the host the exit status, and turns the machine off. */
_Noreturn void power_off(int status);

/* What the console tells the layers above. The first two come with the scheduler lock held. */
bool on_ctrl_c(void); /* Returns whether that ended any program. */
void on_time_limit(void);
void on_power_off(void);
