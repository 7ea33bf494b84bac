/*
 * Bug: Of 100 threads, the first and the last share a slot, as the table is one short.
 * Findings: race assertion
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <pthread.h>

#define THREADS 100
#ifdef FIXED
#define SLOTS THREADS
#else
#define SLOTS (THREADS - 1)
#endif

int votes[SLOTS];

void *vote(void *arg)
{
    votes[(long)arg % SLOTS]++;
    return NULL;
}

int main(void)
{
    pthread_t voters[THREADS];
    int total = 0;
    for (long i = 0; i < THREADS; i++)
        pthread_create(&voters[i], NULL, vote, (void *)i);
    for (int i = 0; i < THREADS; i++)
        pthread_join(voters[i], NULL);
    for (int i = 0; i < SLOTS; i++)
        total += votes[i];
    assert(total == THREADS);
    return 0;
}
