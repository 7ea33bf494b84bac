/*
 * The frame of the seeded programs: PROGRAM SEED TOTAL. The parent starts children two at a time,
 * kills some at a random moment, and looks for leaks after each pair, until they have done TOTAL
 * operations. A seed fixes each thread's choices, but not how the threads interleave.
 */
#pragma once

#include "census.h"

#define BATCH 64 /* Operations for each signal of the tally. What is left over goes uncounted. */
#define POLL  MILLISECONDS(3)

/* The including file defines these. Children that count nothing for `patience` are killed. */
static void be_child(uint64_t seed);
static bool is_proper_end(int status, bool killed);
static int64_t patience(void);

/* A named semaphore, so that the count outlives a child that is killed. */
static int tally;
static int parents_handle;

struct dice {
    uint64_t state;
    unsigned operations;
};

/* A linear congruential generator, of which only the upper bits are good. */
static inline uint32_t roll(struct dice *dice, uint32_t sides)
{
    dice->state = dice->state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (dice->state >> 32) * sides >> 32;
}

static inline bool one_in(struct dice *dice, uint32_t sides)
{
    return roll(dice, sides) == 0;
}

static inline struct dice dice_for(uint64_t seed, long thread)
{
    struct dice dice = {seed * 1000003 + (uint64_t)thread * 7919, 0};
    dice.state ^= (uint64_t)roll(&dice, UINT32_MAX) << 16;
    return dice;
}

static inline void count_operation(struct dice *dice)
{
    if (++dice->operations % BATCH == 0)
        MUST(semaphore_signal(tally));
}

static int spawn_child(const char *program, uint32_t seed)
{
    char seed_text[16], handle_text[16];
    snprintf(seed_text, sizeof seed_text, "%u", seed);
    snprintf(handle_text, sizeof handle_text, "%d", tally);
    return MUST(process_spawn((const char *[]){program, "child", seed_text, handle_text, NULL}, 0));
}

/* Kills the child when the tally has reached `limit`, unless it ends first. Going by the tally and
 * not by the clock finds it at work on a host of any speed. Returns whether it died of the kill. */
static bool collect(int child, int limit)
{
    int status = -ETIMEDOUT;
    int64_t stalled = 0;

    for (int seen = 0; status == -ETIMEDOUT && seen < limit && stalled < patience();) {
        status = process_timed_wait(child, POLL);
        int now = MUST(semaphore_value(tally));
        stalled = now == seen ? stalled + POLL : 0;
        seen = now;
    }
    bool killed = status == -ETIMEDOUT;
    if (killed) {
        MUST(process_kill(child));
        status = process_wait(child);
    }
    REQUIRE(is_proper_end(status, killed), "process %d ended with %d", child, status);
    return killed && status == STATUS_KILLED;
}

static void be_parent(const char *program, uint64_t seed, long total)
{
    struct dice dice = dice_for(seed, 0);
    long done = 0, children = 0, kills = 0;

    outrank_children();
    struct system_info before = census();
    for (; done < total; children += 2) {
        int first = spawn_child(program, roll(&dice, UINT32_MAX));
        int second = spawn_child(program, roll(&dice, UINT32_MAX));
        kills += collect(first, (int)(done / BATCH + 1 + roll(&dice, 200)));
        kills += collect(second, INT32_MAX);
        require_no_leak(&before);
        done = MUST(semaphore_value(tally)) * BATCH;
    }
    printf("%ld operations, %ld processes, %ld killed\n", done, children, kills);
}

int main(int argc, char **argv)
{
    if (argc == 1 || !argv[1][0])
        return 0; /* The quickest of children. */
    tally = MUST(semaphore_open("tally", 0, SEMAPHORE_CREATE));
    if (argc == 4) {
        parents_handle = atoi(argv[3]);
        be_child(strtoull(argv[2], NULL, 10));
    } else {
        REQUIRE(argc == 3, "usage: %s SEED TOTAL", argv[0]);
        be_parent(argv[0], strtoull(argv[1], NULL, 10), atol(argv[2]));
    }
    return 0;
}
