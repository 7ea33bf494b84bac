/* The numbering set: a hash table with linear probing, at most half full. */
#include "set.h"
#include "report.h"
#include <stdbool.h>
#include <stdlib.h>

#define FIRST_BUCKET_COUNT 256
#define GOLDEN_RATIO       UINT64_C(0x9e3779b97f4a7c15)

static void *checked(void *memory)
{
    if (!memory)
        report_refusal("memory", 0, "");
    return memory;
}

void *allocate(size_t count, size_t size)
{
    return checked(calloc(count, size));
}

void *enlarge(void *array, size_t *room, size_t wanted, size_t size)
{
    *room = 2 * wanted;
    return checked(realloc(array, *room * size));
}

static inline bool is_member(const struct set *set, uint32_t number, const uint32_t *words,
                             uint32_t length)
{
    if (set_length(set, number) != length)
        return false;
    const uint32_t *member = set_member(set, number);
    for (uint32_t i = 0; i < length; i++) {
        if (member[i] != words[i])
            return false;
    }
    return true;
}

/* The bucket that holds the member's number plus one, or else the empty one where it belongs. */
static inline uint32_t *find(const struct set *set, const uint32_t *words, uint32_t length)
{
    uint64_t hash = length;
    for (uint32_t i = 0; i < length; i++)
        hash = (hash + (hash >> 29) + words[i]) * GOLDEN_RATIO;
    for (size_t index = hash >> 32;; index++) {
        uint32_t *bucket = &set->buckets[index & (set->bucket_count - 1)];
        if (!*bucket || is_member(set, *bucket - 1, words, length))
            return bucket;
    }
}

static void add_buckets(struct set *set)
{
    free(set->buckets);
    set->bucket_count = set->bucket_count ? 4 * set->bucket_count : FIRST_BUCKET_COUNT;
    set->buckets = allocate(set->bucket_count, sizeof *set->buckets);
    for (uint32_t number = 0; number < set->count; number++)
        *find(set, set_member(set, number), set_length(set, number)) = number + 1;
}

uint32_t set_add(struct set *set, const uint32_t *words, uint32_t length)
{
    if (set->count >= set->bucket_count / 2)
        add_buckets(set);
    uint32_t *bucket = find(set, words, length);
    if (*bucket)
        return *bucket - 1;

    uint32_t start = set->count ? set->starts[set->count] : 0;
    RESERVE(set->words, set->word_room, start + length + 1);
    RESERVE(set->starts, set->start_room, set->count + 2);
    for (uint32_t i = 0; i < length; i++)
        set->words[start + i] = words[i];
    set->starts[set->count] = start;
    set->starts[set->count + 1] = start + length;
    *bucket = ++set->count;
    return set->count - 1;
}

void set_clear(struct set *set)
{
    free(set->words);
    free(set->starts);
    free(set->buckets);
    *set = (struct set){0};
}
