/* Loads a program into a new process. */
#pragma once

#include "kernel/boot.h"
#include "kernel/proc/process.h"

/* Maps the program and a stack with the arguments on it, and fills in the registers of `start`.
 * Returns 0, -ENOMEM, -E2BIG, or -ENOEXEC after it has printed what is wrong. May sleep. */
int loader_load(struct process *process, struct module program, const char *arguments, size_t size,
                struct thread_start *start);
