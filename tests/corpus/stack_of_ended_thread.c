/*
 * Bug: A thread's result points into its own stack.
 * Findings: crash
 * With --no-races: crash
 * Options: none
 */
#include <pthread.h>
#include <stdio.h>

struct range {
    int least, most;
};

void *measure(void *arg)
{
#ifdef FIXED
    static struct range found;
#else
    struct range found;
#endif
    found.least = 3;
    found.most = 8;
    *(struct range **)arg = &found;
    return NULL;
}

int main(void)
{
    pthread_t thread;
    struct range *result;
    pthread_create(&thread, NULL, measure, &result);
    pthread_join(thread, NULL);
    printf("%d\n", result->most - result->least);
    return 0;
}
