/*
 * pthread_key_t: an index into an array that each thread grows for itself. Deleting a key cannot
 * reach into other threads' arrays, so a value counts only while its key's generation is unchanged.
 */
#include "lib/string.h"
#include "user/libc/thread/thread.h"
#include <stdlib.h>

#define GROWTH 16

static struct {
    uint64_t generation; /* Odd while the key exists. */
    void (*destructor)(void *);
} keys[PTHREAD_KEYS_MAX] BULKY;

static _Thread_local struct value {
    uint64_t generation;
    void *pointer;
} * values;
static _Thread_local size_t value_count;

/* 0 if there is no such key. */
static uint64_t generation_of(pthread_key_t key)
{
    uint64_t generation = key < PTHREAD_KEYS_MAX ? load(&keys[key].generation) : 0;
    return generation % 2 ? generation : 0;
}

static void *value_of(pthread_key_t key)
{
    if (key >= value_count || values[key].generation != generation_of(key))
        return NULL;
    return values[key].pointer;
}

WEAK int pthread_key_create(pthread_key_t *key, void (*destructor)(void *))
{
    for (pthread_key_t i = 0; i < PTHREAD_KEYS_MAX; i++) {
        uint64_t seen = load(&keys[i].generation);
        if (seen % 2 == 0 && compare_and_swap(&keys[i].generation, &seen, seen + 1)) {
            keys[i].destructor = destructor;
            *key = i;
            return 0;
        }
    }
    return EAGAIN;
}

WEAK int pthread_key_delete(pthread_key_t key)
{
    uint64_t seen = generation_of(key);
    return seen && compare_and_swap(&keys[key].generation, &seen, seen + 1) ? 0 : EINVAL;
}

WEAK void *pthread_getspecific(pthread_key_t key)
{
    return value_of(key);
}

WEAK int pthread_setspecific(pthread_key_t key, const void *value)
{
    uint64_t generation = generation_of(key);
    if (!generation)
        return EINVAL;

    if (key >= value_count) {
        size_t count = (size_t)key + GROWTH;
        struct value *grown = realloc(values, count * sizeof(*grown));
        if (!grown)
            return ENOMEM;
        memset(grown + value_count, 0, (count - value_count) * sizeof(*grown));
        values = grown;
        value_count = count;
    }
    values[key] = (struct value){generation, (void *)value};
    return 0;
}

void __run_key_destructors(void)
{
    if (!values)
        return;

    /* A destructor may set values again, hence the rounds. */
    for (int round = 0; round < PTHREAD_DESTRUCTOR_ITERATIONS; round++) {
        for (pthread_key_t key = 0; key < value_count; key++) {
            void *value = value_of(key);
            if (value && keys[key].destructor) {
                values[key].pointer = NULL;
                keys[key].destructor(value);
            }
        }
    }
    free(values);
    values = NULL;
    value_count = 0;
}
