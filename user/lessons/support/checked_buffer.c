/* The ring behind the producer and consumer lessons, with its checks and its row on the board. */
#include "checked_buffer.h"
#include "lesson.h"
#include "watch.h"
#include <interlock.h>
#include <stdio.h>
#include <stdlib.h>

#define SLOTS_SHOWN 12

static struct item *slots; /* An empty one has serial 0. */
static int slot_count;
static void (*fault_handler)(const char *what);

static struct buffer_totals totals; /* Atomic, as each side reads the other's. */
static int last_removed[BUFFER_PRODUCERS_MAX];

void buffer_create(int size, void (*on_fault)(const char *what))
{
    slots = calloc((size_t)size, sizeof *slots);
    if (!slots)
        lesson_require(-ENOMEM, "the buffer");
    slot_count = size;
    fault_handler = on_fault;
}

struct buffer_totals buffer_totals(void)
{
    return (struct buffer_totals){
        .inserted = __atomic_load_n(&totals.inserted, __ATOMIC_RELAXED),
        .removed = __atomic_load_n(&totals.removed, __ATOMIC_RELAXED),
        .most = __atomic_load_n(&totals.most, __ATOMIC_RELAXED),
    };
}

void buffer_fault(const char *what)
{
    static bool reported;
    if (!__atomic_exchange_n(&reported, true, __ATOMIC_RELAXED)) {
        watch_end();
        fault_handler(what);
    }
    /* Another thread failed first, and is about to end the program. */
    for (;;)
        thread_sleep(SECONDS(1));
}

/* Draws the items, oldest first. */
static void show(void)
{
    if (!watch_is_enabled())
        return;

    struct buffer_totals now = buffer_totals();
    char text[SLOTS_SHOWN * 16] = "";
    int length = 0;
    for (int place = 0; place < slot_count && place < SLOTS_SHOWN; place++) {
        struct item item = slots[(now.removed + place) % slot_count];
        size_t room = sizeof text - (size_t)length;
        if (item.serial == 0)
            length += snprintf(text + length, room, "[   ]");
        else
            length += snprintf(text + length, room, "[%c%-2d]", item_letter(item), item.serial);
    }
    watch_row(BUFFER_WATCH_ROW, WATCH_PLAIN, "buffer      %s%s", text,
              slot_count > SLOTS_SHOWN ? "..." : "");
}

void buffer_insert(struct item item)
{
    struct buffer_totals before = buffer_totals();
    struct item *slot = &slots[before.inserted % slot_count];
    if (slot->serial != 0)
        buffer_fault("a producer wrote to a full buffer");
    *slot = item;

    int held = __atomic_add_fetch(&totals.inserted, 1, __ATOMIC_RELAXED) - before.removed;
    if (held > before.most)
        __atomic_store_n(&totals.most, held, __ATOMIC_RELAXED);
    show();
}

struct item buffer_remove(void)
{
    struct item *slot = &slots[buffer_totals().removed % slot_count];
    struct item item = *slot;
    if (item.serial == 0)
        buffer_fault("a consumer read from an empty buffer");
    if (item.serial != ++last_removed[item.producer])
        buffer_fault("an item was lost, repeated or out of its producer's order");
    slot->serial = 0;

    __atomic_add_fetch(&totals.removed, 1, __ATOMIC_RELAXED);
    show();
    return item;
}
