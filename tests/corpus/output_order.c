/*
 * Bug: The total is printed with no wait for the thread that prints the heading.
 * Findings: output
 * With --no-races: output
 * Options: --expect output_order.txt
 */
#include <pthread.h>
#include <stdio.h>

void *print_heading(void *arg)
{
    puts("heading");
    return arg;
}

int main(void)
{
    pthread_t printer;
    pthread_create(&printer, NULL, print_heading, NULL);
#ifdef FIXED
    pthread_join(printer, NULL);
    puts("total");
#else
    puts("total");
    pthread_join(printer, NULL);
#endif
    return 0;
}
