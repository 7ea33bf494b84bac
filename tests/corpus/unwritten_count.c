/*
 * Bug: A tally from malloc is taken to begin at 0.
 * Findings: crash
 * With --no-races: crash
 * Options: none
 */
#include <pthread.h>
#include <stdlib.h>

struct tally {
    pthread_mutex_t lock;
    int count;
};

void *vote(void *arg)
{
    struct tally *tally = arg;
    pthread_mutex_lock(&tally->lock);
    tally->count++;
    pthread_mutex_unlock(&tally->lock);
    return NULL;
}

int main(void)
{
    struct tally *tally = malloc(sizeof *tally);
    pthread_mutex_init(&tally->lock, NULL);
#ifdef FIXED
    tally->count = 0;
#endif
    pthread_t voter;
    pthread_create(&voter, NULL, vote, tally);
    vote(tally);
    pthread_join(voter, NULL);
    free(tally);
    return 0;
}
