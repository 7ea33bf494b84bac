/* What comes in on the serial line: standard input, and the host's commands. */
#pragma once

#include "kernel/sched/thread.h"

void input_init(void);

/* Whether somebody types at the other end, so that the kernel echoes, edits and obeys Ctrl-C. */
bool input_is_terminal(void);

/* Sleeps until there is input. Returns how many bytes it gave, 0 at the end, or an error. */
long input_read(user_address buffer, size_t size);
