/* The ways for a program to end. */
#include "user/libc/process.h"
#include <stdlib.h>
#include <unistd.h>

typedef void exit_handler(void);

extern exit_handler *const __fini_array_start[];
extern exit_handler *const __fini_array_end[];

static int handlers_lock;

/* Guarded by handlers_lock. */
static exit_handler *handlers[EXIT_HANDLERS_MAX];
static size_t handler_count;
static size_t destructors_taken;

WEAK int atexit(exit_handler *handler)
{
    __lock(&handlers_lock);
    bool has_room = handler_count < EXIT_HANDLERS_MAX;
    if (has_room)
        handlers[handler_count++] = handler;
    __unlock(&handlers_lock);
    return (int)__posix_result(has_room ? 0 : -ENOMEM);
}

/* Hands out each handler and then each destructor once, even if several threads call exit. */
static exit_handler *take_handler(void)
{
    size_t destructors = (size_t)(__fini_array_end - __fini_array_start);
    exit_handler *handler = NULL;
    __lock(&handlers_lock);
    if (handler_count > 0)
        handler = handlers[--handler_count];
    else if (destructors_taken < destructors)
        handler = __fini_array_start[destructors - ++destructors_taken];
    __unlock(&handlers_lock);
    return handler;
}

WEAK void exit(int status)
{
    for (exit_handler *handler; (handler = take_handler());)
        handler();
    _Exit(status);
}

WEAK void _Exit(int status)
{
    __syscall(SYS_process_exit, (status & 0xff) | STATUS_IS_OWN, 0, 0, 0);
    __builtin_trap();
}

WEAK void _exit(int status)
{
    _Exit(status);
}

WEAK void abort(void)
{
    __syscall(SYS_process_exit, STATUS_ABORTED, 0, 0, 0);
    __builtin_trap();
}
