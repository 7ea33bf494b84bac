/*
 * hello: print a greeting
 */
#include <interlock.h>
#include <stdio.h>

int main(void)
{
    printf("Hello from ring 3, on CPU %d of %d.\n", cpu_current(), cpu_count());
    return 0;
}
