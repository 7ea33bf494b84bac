/* Small services that the ISO C and POSIX functions share. */
#ifndef LIBC_PROCESS_H
#define LIBC_PROCESS_H

#include "user/libc/internal.h"
#include <errno.h>
#include <stdbool.h>
#include <stddef.h>

#define EXIT_HANDLERS_MAX 256

/* Makes `name` a second, weak name for a function of the same file. */
#define ALIAS(name, function)                                                                      \
    extern __typeof__(function)(name) __attribute__((weak, alias(#function)))

/* Turns the kernel's kind of result into POSIX's: a failure sets errno and becomes -1. */
static inline long __posix_result(long result)
{
    if (result >= 0)
        return result;
    errno = (int)-result;
    return -1;
}

static inline struct system_info __system_info(void)
{
    struct system_info info = {0};
    __syscall(SYS_system_get_info, (long)&info, 0, 0, 0);
    return info;
}

/* Whether standard input is keys, for line_editor.h to edit. Set before main. */
extern bool __has_keyboard;

/* Reads standard input, and returns as a system call does. A cancellation point. */
long __console_read(void *buffer, size_t size);

/* The same for any descriptor. Only the read is a cancellation point. */
long __read(int descriptor, void *buffer, size_t size);
long __write(int descriptor, const void *buffer, size_t size);
/* The console's stream that a descriptor stands for, or -1. */
int __console_of(int descriptor);

/* file/contents.c. Those three come here once a program has used files, and is thus linked with it.
 */
int __file_console(int descriptor);
long __file_read(int descriptor, void *buffer, size_t size);
long __file_write(int descriptor, const void *buffer, size_t size);
long __file_seek(int descriptor, long offset, int from);

/* Prints the program's name and the message on standard error, and aborts. It neither allocates
 * nor takes a lock, so it works in whatever state the program has left the library. */
__attribute__((noreturn, format(printf, 1, 2))) void __abort_with(const char *format, ...);

#endif
