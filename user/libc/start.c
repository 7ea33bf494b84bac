/* Where a program begins: from the kernel's argument strings to main, and from main to exit. */
#include "lib/string.h"
#include "user/libc/thread/thread.h"
#include <stdlib.h>

typedef void constructor(int argc, char **argv, char **envp);

/* From user/linker.ld. */
extern constructor *const __init_array_start[];
extern constructor *const __init_array_end[];

int main(int argc, char **argv, char **envp);

/* `strings` holds the arguments one after the other, each with its NUL: `size` bytes in all. */
__attribute__((noreturn)) void _start(char *strings, size_t size)
{
    __thread_adopt_first();

    int argc = 0;
    for (size_t i = 0; i < size; i++)
        argc += strings[i] == '\0';

    char *argv[argc + 1];
    for (int i = 0; i < argc; i++) {
        argv[i] = strings;
        strings += strlen(strings) + 1;
    }
    argv[argc] = NULL;
    char *envp[] = {NULL};

    for (constructor *const *run = __init_array_start; run != __init_array_end; run++)
        (*run)(argc, argv, envp);

    exit(main(argc, argv, envp));
}
