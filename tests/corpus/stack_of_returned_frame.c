/*
 * Bug: A function starts a thread on its own local variable, and returns.
 * Findings: crash race
 * With --no-races: crash
 * Options: none
 */
#include <pthread.h>
#include <stdio.h>

struct job {
    int number;
};

void *work(void *arg)
{
    printf("job %d\n", ((struct job *)arg)->number);
    return NULL;
}

pthread_t launch(int number)
{
    pthread_t thread;
#ifdef FIXED
    static struct job job;
#else
    struct job job;
#endif
    job.number = number;
    pthread_create(&thread, NULL, work, &job);
    return thread;
}

int main(void)
{
    pthread_join(launch(7), NULL);
    return 0;
}
