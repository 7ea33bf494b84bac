/*
 * Bug: A node goes on the list before it has a value. Its copy, with padding and a spare
 * field, is no bug.
 * Findings: crash
 * With --no-races: crash
 * Options: none
 */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

struct node {
    char tag;
    long value;
    int spare;
};

pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
struct node *newest;

void *consume(void *arg)
{
    pthread_mutex_lock(&lock);
    if (newest) {
        struct node copy = *newest;
        printf("%c %ld\n", copy.tag, newest->value);
    }
    pthread_mutex_unlock(&lock);
    return arg;
}

int main(void)
{
    pthread_t consumer;
    pthread_create(&consumer, NULL, consume, NULL);
    struct node *node = malloc(sizeof *node);
    node->tag = 'n';
#ifdef FIXED
    node->value = 5;
#endif
    pthread_mutex_lock(&lock);
    newest = node;
    pthread_mutex_unlock(&lock);

    pthread_mutex_lock(&lock);
    node->value = 5;
    pthread_mutex_unlock(&lock);
    pthread_join(consumer, NULL);
    return 0;
}
