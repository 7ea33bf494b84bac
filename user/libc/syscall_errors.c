/* The failures that the library cannot hand to its caller, and so ends the program for. */
#include "lib/string.h"
#include "user/libc/internal.h"

void __fatal(const char *message)
{
    __syscall(SYS_console_write, 2, (long)message, (long)strlen(message), 0);
    __syscall(SYS_process_exit, STATUS_ABORTED, 0, 0, 0);
    __builtin_unreachable();
}

long __check_wait(long result)
{
    /* Few programs test the result of a lock, and to go on without the lock would hide the bug. */
    if (result == -EPERM)
        __fatal("error: a thread tried to sleep inside an interrupt-off section\n"
                "Call interrupts_enable() before anything that may wait.\n");
    return result;
}
