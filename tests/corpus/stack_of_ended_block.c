/*
 * Bug: A thread's argument is declared inside an `if`, and the join comes after it.
 * Findings: crash
 * With --no-races: crash
 * Options: none
 */
#include <pthread.h>
#include <stdio.h>

void *greet(void *arg)
{
    printf("seat %d\n", *(int *)arg);
    return NULL;
}

int main(int argc, char **argv)
{
    pthread_t thread;
    (void)argv;
    if (argc > 0) {
        int seat = argc + 4;
        pthread_create(&thread, NULL, greet, &seat);
#ifdef FIXED
        pthread_join(thread, NULL);
        return 0;
#endif
    }
    pthread_join(thread, NULL);
    return 0;
}
