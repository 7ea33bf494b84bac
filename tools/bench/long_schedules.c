/* A correct program for `interlock check` to search, in which a schedule has thousands of steps:
 * producers and consumers around a bounded buffer, as coursework has them. */
#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    PAIRS = 4,
    ITEMS = 20, /* For each thread. */
    SLOTS = 3
};

struct buffer {
    pthread_mutex_t lock;
    pthread_cond_t has_room, has_item;
    int slots[SLOTS];
    int first, count;
    int total; /* Of the items that have been taken. */
};

static void *produce(void *argument)
{
    struct buffer *buffer = argument;
    for (int item = 1; item <= ITEMS; item++) {
        pthread_mutex_lock(&buffer->lock);
        while (buffer->count == SLOTS)
            pthread_cond_wait(&buffer->has_room, &buffer->lock);
        buffer->slots[(buffer->first + buffer->count++) % SLOTS] = item;
        pthread_cond_signal(&buffer->has_item);
        pthread_mutex_unlock(&buffer->lock);
    }
    return NULL;
}

static void *consume(void *argument)
{
    struct buffer *buffer = argument;
    for (int taken = 0; taken < ITEMS; taken++) {
        pthread_mutex_lock(&buffer->lock);
        while (buffer->count == 0)
            pthread_cond_wait(&buffer->has_item, &buffer->lock);
        int item = buffer->slots[buffer->first];
        buffer->first = (buffer->first + 1) % SLOTS;
        buffer->count--;
        buffer->total += item;
        pthread_cond_signal(&buffer->has_room);
        pthread_mutex_unlock(&buffer->lock);
        printf("took %d\n", item);
    }
    return NULL;
}

int main(void)
{
    struct buffer *buffer = calloc(1, sizeof *buffer);
    assert(buffer);
    pthread_mutex_init(&buffer->lock, NULL);
    pthread_cond_init(&buffer->has_room, NULL);
    pthread_cond_init(&buffer->has_item, NULL);

    pthread_t threads[2 * PAIRS];
    for (int i = 0; i < 2 * PAIRS; i++)
        pthread_create(&threads[i], NULL, i % 2 ? consume : produce, buffer);
    for (int i = 0; i < 2 * PAIRS; i++)
        pthread_join(threads[i], NULL);
    assert(buffer->total == PAIRS * ITEMS * (ITEMS + 1) / 2);
    free(buffer);
    return 0;
}
