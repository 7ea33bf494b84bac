/* Each case ends the process in its own way. The comments mark the lines that reports must name. */
#include "cases.h"

static volatile int zero;

static void write_through(void *pointer)
{
    *(volatile int *)pointer = 1; /* write */
}

CASE(null_pointer)
{
    thread_join(thread_create("careless", write_through, NULL));
}

CASE(kernel_memory)
{
    write_through((void *)0xffffffff80100000);
}

CASE(own_code)
{
    write_through((void *)own_code);
}

CASE(inside_the_library)
{
    zero = (int)strlen((const char *)(long)zero); /* library */
}

CASE(data_as_code)
{
    static unsigned char just_return[] = {0xc3};
    ((void (*)(void))just_return)(); /* call */
}

CASE(division)
{
    zero = 7 / zero; /* divide */
}

CASE(illegal)
{
    __builtin_trap(); /* trap */
}

CASE(privileged)
{
    __asm__ volatile("cli"); /* cli */
}

static int descend(int depth)
{
    return zero ? 0 : descend(depth + 1) - zero;
}

CASE(recursion)
{
    descend(0);
}

CASE(endless_section)
{
    interrupts_disable();
    __asm__ volatile("1: jmp 1b"); /* spin */
}
