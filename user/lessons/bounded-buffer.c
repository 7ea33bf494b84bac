/*
 * bounded-buffer: producers and consumers that share a few slots
 *
 * Each variant is one way to put an item in and to get one out. The buffer checks that every item
 * arrives once, and in its producer's order.
 */
#include "lessons/support/checked_buffer.h"
#include "lessons/support/delay.h"
#include "lessons/support/latch.h"
#include "lessons/support/lesson.h"
#include "lessons/support/team.h"
#include "lessons/support/watch.h"
#include "locks/locks.h"
#include <interlock.h>
#include <stdio.h>

static int producers = 3;
static int consumers = 2;
static int slots = 4;
static int items = 300;

/* Semaphores: two count the slots, and a third guards the buffer. */

static int empty_slots, full_slots, guard;
static struct latch first_request;

/* The worst case, staged: the producers start only when a consumer has got this far. */
static void wait_for_full_slot(void)
{
    latch_arrive(&first_request);
    semaphore_wait(full_slots);
}

/* With room for everything, this is all that a producer does. */
static void unbounded_put(struct item item)
{
    semaphore_wait(guard);
    buffer_insert(item);
    semaphore_signal(guard);
    semaphore_signal(full_slots);
}

static struct item unbounded_get(void)
{
    wait_for_full_slot();
    semaphore_wait(guard);
    struct item item = buffer_remove();
    semaphore_signal(guard);
    return item;
}

static void semaphores_put(struct item item)
{
    semaphore_wait(empty_slots);
    unbounded_put(item);
}

static struct item semaphores_get(void)
{
    struct item item = unbounded_get();
    semaphore_signal(empty_slots);
    return item;
}

/* Broken: it sleeps holding the guard, which the producer that could wake it needs. */
static struct item swapped_get(void)
{
    semaphore_wait(guard);
    wait_for_full_slot();
    struct item item = buffer_remove();
    semaphore_signal(guard);
    semaphore_signal(empty_slots);
    return item;
}

/* A count of the items. Changing it is a load and then a store, here with a gap between. */

static volatile int count;

static void add_to_count(int change)
{
    int before = count;
    dawdle();
    count = before + change;
}

/* A monitor: a mutex guards the count and the buffer, and each side has a condition. */

static int monitor, not_full, not_empty;

static void insert_and_leave(struct item item)
{
    buffer_insert(item);
    add_to_count(+1);
    condition_signal(not_empty);
    mutex_unlock(monitor);
}

static struct item remove_and_leave(void)
{
    struct item item = buffer_remove();
    add_to_count(-1);
    condition_signal(not_full);
    mutex_unlock(monitor);
    return item;
}

static void monitor_put(struct item item)
{
    mutex_lock(monitor);
    while (count == slots)
        condition_wait(not_full, monitor);
    insert_and_leave(item);
}

static struct item monitor_get(void)
{
    mutex_lock(monitor);
    while (count == 0)
        condition_wait(not_empty, monitor);
    return remove_and_leave();
}

/* Broken: between the signal and our return, another thread can enter and take the slot. */
static void if_put(struct item item)
{
    mutex_lock(monitor);
    if (count == slots)
        condition_wait(not_full, monitor);
    insert_and_leave(item);
}

static struct item if_get(void)
{
    mutex_lock(monitor);
    if (count == 0)
        condition_wait(not_empty, monitor);
    return remove_and_leave();
}

/* Broken: producers take turns, and so do consumers, but one of each can change the count. */

static int producer_turn, consumer_turn;
static int producers_finished;

static void racy_put(struct item item)
{
    mutex_lock(producer_turn);
    while (count >= slots)
        spin_wait();
    buffer_insert(item);
    add_to_count(+1);
    mutex_unlock(producer_turn);
}

static struct item racy_get(void)
{
    mutex_lock(consumer_turn);
    while (count <= 0) {
        if (__atomic_load_n(&producers_finished, __ATOMIC_ACQUIRE) == producers && count <= 0)
            buffer_fault("a consumer would wait for ever beside items that the count has lost");
        spin_wait();
    }
    struct item item = buffer_remove();
    add_to_count(-1);
    mutex_unlock(consumer_turn);
    return item;
}

/* The threads. */

static const struct method {
    void (*put)(struct item item);
    struct item (*get)(void);
    bool uses_count;
} * method;

static void producer(int self)
{
    int row = 1 + self;
    latch_wait(&first_request);
    for (struct item item = {self, 1}; item.serial <= items; item.serial++) {
        watch_row(row, WATCH_WAITING, "producer %d  offers %c%d", self, item_letter(item),
                  item.serial);
        method->put(item);
        watch_row(row, WATCH_WORKING, "producer %d  has put %c%d", self, item_letter(item),
                  item.serial);
        watch_pause();
        dawdle();
    }
    __atomic_add_fetch(&producers_finished, 1, __ATOMIC_RELEASE); /* Pairs with racy_get. */
}

static void consumer(int self)
{
    int row = 1 + producers + self;
    for (int turn = self; turn < producers * items; turn += consumers) {
        watch_row(row, WATCH_WAITING, "consumer %d  wants an item", self);
        struct item item = method->get();
        watch_row(row, WATCH_WORKING, "consumer %d  has got %c%d", self, item_letter(item),
                  item.serial);
        watch_pause();
        dawdle();
    }
}

/* Prints the totals, and ends the lesson if `fault` is not NULL. */
static void report(const char *fault)
{
    int counted = count;
    struct buffer_totals totals = buffer_totals();
    printf("  produced: %d\n  consumed: %d\n", totals.inserted, totals.removed);
    printf("  most in the buffer: %d\n", totals.most);
    if (method->uses_count)
        printf("  count: expected %d, actual %d\n", totals.inserted - totals.removed, counted);
    if (fault)
        lesson_broken("%s", fault);
}

static void create_objects(void)
{
    empty_slots = lesson_require(semaphore_create("empty_slots", slots, 0), "empty_slots");
    full_slots = lesson_require(semaphore_create("full_slots", 0, 0), "full_slots");
    guard =
        lesson_require(semaphore_create("guard", 1, SEMAPHORE_BINARY | SEMAPHORE_INHERIT), "guard");
    monitor = lesson_require(mutex_create("monitor", 0), "monitor");
    not_full = lesson_require(condition_create("not_full"), "not_full");
    not_empty = lesson_require(condition_create("not_empty"), "not_empty");
    producer_turn = lesson_require(mutex_create("producer_turn", 0), "producer_turn");
    consumer_turn = lesson_require(mutex_create("consumer_turn", 0), "consumer_turn");
    buffer_create(method->put == unbounded_put ? producers * items : slots, report);
}

static const struct variant variants[] = {
    {"semaphores", CORRECT, "semaphores count the empty slots and the full ones",
     &(const struct method){semaphores_put, semaphores_get, false}, NULL},
    {"monitor", CORRECT, "a mutex and two conditions, each waited for in a loop",
     &(const struct method){monitor_put, monitor_get, true}, NULL},
    {"unbounded", CORRECT, "there is no limit on slots, so only consumers wait",
     &(const struct method){unbounded_put, unbounded_get, false}, NULL},
    {"racy-counter", BROKEN_ON_PURPOSE, "count++ and count-- with no lock between them",
     &(const struct method){racy_put, racy_get, true}, NULL},
    {"if-wait", BROKEN_ON_PURPOSE, "the monitor with `if` in place of `while`",
     &(const struct method){if_put, if_get, true}, NULL},
    {"swapped-waits", BROKEN_ON_PURPOSE, "a consumer takes the guard, then waits for an item",
     &(const struct method){semaphores_put, swapped_get, false}, NULL},
    {0},
};

static const struct size_option sizes[] = {
    {"producers", &producers, 1, BUFFER_PRODUCERS_MAX, "threads that put", 0},
    {"consumers", &consumers, 1, 64, "threads that get", 0},
    {"slots", &slots, 1, 4096, "room in the buffer", 0},
    {"items", &items, 1, 100000, "items from each producer", 12},
    {0},
};

int main(int argc, char **argv)
{
    static const struct lesson lesson = {
        .name = "bounded-buffer",
        .summary = "producers and consumers that share a few slots",
        .variants = variants,
        .sizes = sizes,
        .can_watch = true,
    };
    method = lesson_start(&lesson, argc, argv)->method;
    if (method->uses_count) {
        printf("  To widen any race, threads dawdle between reading the count and writing it.\n");
    } else {
        printf("  To bring on the worst case, a consumer comes first and finds nothing.\n");
        first_request.missing = 1;
    }

    create_objects();
    watch_begin(1 + producers + consumers);
    team_add("producer", producers, producer);
    team_add("consumer", consumers, consumer);
    team_run();
    watch_end();

    report(count == 0 ? NULL : "an update of the count was lost");
    lesson_held("every item arrived once, in its producer's order");
}
