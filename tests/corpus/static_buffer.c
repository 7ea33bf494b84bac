/*
 * Bug: A function returns its static buffer, which all threads share.
 * Findings: race assertion
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

char *label(int id)
{
#ifdef FIXED
    static _Thread_local char text[3];
#else
    static char text[3];
#endif
    text[0] = 'T';
    text[1] = '0' + id;
    return text;
}

void *introduce(void *arg)
{
    int id = *(int *)arg;
    free(arg);
    char *name = label(id);
    printf("I am %s\n", name);
    assert(name[1] == '0' + id);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    for (int i = 0; i < 2; i++) {
        int *id = malloc(sizeof(int));
        *id = i;
        pthread_create(&threads[i], NULL, introduce, id);
    }
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
