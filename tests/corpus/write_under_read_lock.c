/*
 * Bug: Threads add to a list while they hold only the read lock.
 * Findings: race assertion
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct node {
    struct node *next;
} node_t;

node_t *head;
pthread_rwlock_t lock = PTHREAD_RWLOCK_INITIALIZER;

void *insert(void *arg)
{
    node_t *node = malloc(sizeof(node_t));
#ifdef FIXED
    pthread_rwlock_wrlock(&lock);
#else
    pthread_rwlock_rdlock(&lock);
#endif
    node->next = head;
    head = node;
    pthread_rwlock_unlock(&lock);
    return NULL;
}

int length(void)
{
    int count = 0;
    pthread_rwlock_rdlock(&lock);
    for (node_t *node = head; node; node = node->next)
        count++;
    pthread_rwlock_unlock(&lock);
    return count;
}

int main(void)
{
    pthread_t a, b;
    pthread_create(&a, NULL, insert, NULL);
    pthread_create(&b, NULL, insert, NULL);
    printf("%d so far\n", length());
    pthread_join(a, NULL);
    pthread_join(b, NULL);
    assert(length() == 2);
    return 0;
}
