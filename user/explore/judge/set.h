/* A set that numbers its members. Each is a string of words, and the first added is number 0. */
#ifndef JUDGE_SET_H
#define JUDGE_SET_H

#include <stddef.h>
#include <stdint.h>

#define NONE UINT32_MAX

/* All zero is the empty set. */
struct set {
    uint32_t count;
    uint32_t *words;  /* The members, one after the other. */
    uint32_t *starts; /* Where each begins in `words`, and where the last ends. */
    uint32_t *buckets;
    size_t word_room, start_room, bucket_count;
};

/* Gives the member's number. It was new if that equals the count before the call. */
uint32_t set_add(struct set *set, const uint32_t *words, uint32_t length);
void set_clear(struct set *set);

/* Good until the next set_add. */
static inline const uint32_t *set_member(const struct set *set, uint32_t number)
{
    return set->words + set->starts[number];
}

static inline uint32_t set_length(const struct set *set, uint32_t number)
{
    return set->starts[number + 1] - set->starts[number];
}

/* These two end the search if memory runs out. `allocate` gives zeroed memory. */
void *allocate(size_t count, size_t size);
void *enlarge(void *array, size_t *room, size_t wanted, size_t size);

/* Makes sure that `array`, which has `room` elements, has at least `wanted`. */
#define RESERVE(array, room, wanted)                                                               \
    ((wanted) > (room) ? (void)((array) = enlarge(array, &(room), wanted, sizeof *(array)))        \
                       : (void)0)

#endif
