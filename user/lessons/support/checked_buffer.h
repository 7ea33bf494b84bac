/*
 * A ring of slots with no synchronization at all, which notices when its users' synchronization
 * fails: an item overwritten, an empty slot read, an item out of its producer's order. An insert
 * and a remove may run at once, but not two of a kind.
 */
#ifndef SUPPORT_CHECKED_BUFFER_H
#define SUPPORT_CHECKED_BUFFER_H

#define BUFFER_PRODUCERS_MAX 26 /* Each has a letter. */
#define BUFFER_WATCH_ROW     0

struct item {
    int producer;
    int serial; /* Each producer counts from 1. */
};

/* The first failure calls `on_fault` with what went wrong. It must end the program. */
void buffer_create(int slots, void (*on_fault)(const char *what));

void buffer_insert(struct item item);
struct item buffer_remove(void);

/* Reports a failure that the caller found. */
__attribute__((noreturn)) void buffer_fault(const char *what);

struct buffer_totals {
    int inserted;
    int removed;
    int most; /* In the buffer at once. */
};

struct buffer_totals buffer_totals(void);

/* An item's name is this and its serial number, as in B7. */
static inline char item_letter(struct item item)
{
    return (char)('A' + item.producer);
}

#endif
