/*
 * For tokens in tests/tokens.tsv, so this code must not change. With the PADDING given there, two
 * operations of the loop shared an entry of the search's table when each token was made.
 */
#include <assert.h>
#include <pthread.h>
#include <semaphore.h>

#ifndef PADDING
#define PADDING 0
#endif

static int flags[PADDING + 4];
static sem_t turnstile;

static void *pass(void *unused)
{
    while (!flags[PADDING] && !flags[PADDING + 1] && !flags[PADDING + 2] && !flags[PADDING + 3]) {
        sem_wait(&turnstile);
        sem_post(&turnstile);
    }
    return unused;
}

int main(void)
{
    pthread_t passer;
    sem_init(&turnstile, 0, 1);
    pthread_create(&passer, NULL, pass, NULL);
    int matches = 0;
    for (int look = 0, value; look < 7; look++) {
        sem_getvalue(&turnstile, &value);
        matches += value == look % 2;
    }
    assert(matches < 7);
    return 0;
}
