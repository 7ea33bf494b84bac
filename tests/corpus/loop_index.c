/*
 * Bug: Each thread gets the address of the loop's index, which moves on.
 * Findings: race exit
 * With --no-races: exit
 * Options: none
 */
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#define N 3

atomic_int greeted[N + 1];

void *hello(void *arg)
{
    int id = *(int *)arg;
    printf("Hello from thread %d\n", id);
    greeted[id]++;
    return NULL;
}

int main(void)
{
    pthread_t threads[N];
    int i;
    for (i = 0; i < N; i++) {
#ifdef FIXED
        static int ids[N];
        ids[i] = i;
        pthread_create(&threads[i], NULL, hello, &ids[i]);
#else
        pthread_create(&threads[i], NULL, hello, &i);
#endif
    }
    for (int j = 0; j < N; j++)
        pthread_join(threads[j], NULL);
    for (int j = 0; j < N; j++) {
        if (greeted[j] != 1) {
            fprintf(stderr, "thread %d greeted %d times\n", j, greeted[j]);
            exit(EXIT_FAILURE);
        }
    }
    return 0;
}
