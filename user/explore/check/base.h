/*
 * What every part of the runtime behind `interlock check` uses. The runtime has three layers:
 *
 *   program/   runs on the program's threads, and turns what they do into operations
 *   model/     performs one operation at a time, and notices what goes wrong
 *   search/    chooses whose operation comes next
 *
 * For --kernel it is compiled a second time, with WITH_KERNEL. Then machine/ simulates the CPUs on
 * which the real kernel runs those threads, and kernel/ fits the kernel's files to it.
 *
 * tools/mk/check.mk makes the hidden names local, so a program may use them too. It also moves the
 * runtime's variables out of .data and .bss, which are restored before each schedule.
 */
#ifndef CHECK_BASE_H
#define CHECK_BASE_H

#include "user/explore/coroutine.h"
#include "user/libc/thread/thread.h"
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#pragma GCC visibility push(hidden)

#define NOBODY (-1)

#ifndef WITH_KERNEL
#define WITH_KERNEL 0
#endif

/* QEMU has to look up where each return leads, and each jump or call to another page of code. That
 * costs as much as dozens of instructions. So a HOT function takes in all that it calls, but for
 * the RARE and the HOT, and begins a page, which it should fit in: `nm --size-sort -S` tells. */
#define HOT  __attribute__((flatten, noinline, aligned(USER_PAGE_SIZE)))
#define RARE __attribute__((noinline))
#if WITH_KERNEL /* There, its caller's page is full of the machine's own code. */
#define HOT_WITH_KERNEL HOT
#else
#define HOT_WITH_KERNEL
#endif

/* What the host asks for. tools/interlocklib/explore/check/plan.py writes it. */
struct plan {
    uint64_t schedules; /* The budget, or 0 to replay. */
    uint64_t work;      /* The budget in steps. */
    uint64_t steps;     /* At which each schedule is cut off, or 0 for the search to choose. */
    uint64_t clock_start;
    uint64_t is_version_1; /* The schedule is from such a token, which later steps would shift. */
    uint64_t visit_salt;   /* 0 but for some of those: see replay_find_salt. */
    uint64_t finds_salt;
    uint64_t is_optimized;
    uint64_t doubts_copies; /* See ORDER_PERHAPS_BULK. A token says whether it needs this. */
    uint64_t tso;
    uint64_t races;
    uint64_t tolerates_misuse;
    uint64_t outcomes;
    uint64_t expects;          /* An enum expectation. */
    uint64_t refuses_deadlock; /* The program handles -EDEADLK from the kernel's mutexes. */
    uint64_t debugging;        /* Stop for gdb, print the program's output, and send no records. */
    uint64_t journal_from; /* From this schedule on, send each choice before it is tried; or 0. */
    uint64_t length;       /* Of the schedule to replay, roughly. */
    uint64_t turn_count;
    uint64_t has_input;
    uint64_t input_size;
    uint64_t expected_size;
    uint64_t scope_count;
    uint64_t cpus;           /* Of the simulated machine, with --kernel. */
    uint64_t bounds;         /* Its search ends after so many bounds on preemptions, if not 0. */
    uint64_t arguments_size; /* Of arguments that replace the program's own, or 0. */
    uint64_t may_divide;     /* See search/parts.c. */
    uint64_t part;           /* Its number, if this search is one. Then `schedules` is its share, */
    uint64_t part_work;      /* and so is this. */
    uint64_t site_count;     /* Of the places at which threads are known to conflict. */
};

enum expectation {
    EXPECT_ANYTHING,
    EXPECT_TEXT,
    /* To replay, without the file, a schedule whose output was wrong, or was not the finding. */
    EXPECT_NOTHING_RIGHT,
    EXPECT_NOTHING_WRONG,
};

extern struct plan plan;
extern const char *plan_input;

/* boundary.asm */
extern const char runtime_text[];
long kernel_call(long number, long a, long b, long c);

static inline bool is_in_program(uintptr_t pc)
{
    return pc < (uintptr_t)runtime_text;
}

/* records.c: lines for the host, each a word and then numbers in hexadecimal. */

void record_begin(const char *word);
void record_number(uint64_t number);
void record_word(const char *word);
void record_bytes(const char *bytes, size_t size);
void record_text(const char *text);
void record_end(void);
/* Sends a record of one number, and ends the search. */
__attribute__((noreturn)) void give_up(const char *why, uint64_t detail);

static inline uint64_t mix(uint64_t hash, uint64_t value)
{
    hash = (hash ^ value) * UINT64_C(0x9e3779b97f4a7c15);
    return hash ^ hash >> 29;
}

/* The runtime calls no string function, as the program may have defined its own. */

typedef uint64_t __attribute__((may_alias, aligned(1))) any_word;

static inline void copy_bytes(void *to, const void *from, size_t size)
{
    size_t done = 0;
#pragma GCC unroll 8
    for (; done < size / 8 * 8; done += 8)
        *(any_word *)((char *)to + done) = *(const any_word *)((const char *)from + done);
    for (; done < size; done++)
        ((char *)to)[done] = ((const char *)from)[done];
}

static inline void fill_bytes(void *to, uint64_t pattern, size_t size)
{
    size_t done = 0;
#pragma GCC unroll 8
    for (; done < size / 8 * 8; done += 8)
        *(any_word *)((char *)to + done) = pattern;
    for (; done < size; done++)
        ((char *)to)[done] = (char)pattern;
}

static inline void clear_bytes(void *to, size_t size)
{
    fill_bytes(to, 0, size);
}

static inline bool is_same_text(const char *left, const char *right)
{
    while (*left && *left == *right)
        left++, right++;
    return *left == *right;
}

static inline uintptr_t align_up(uintptr_t value, size_t alignment)
{
    return (value + alignment - 1) & -alignment;
}

#pragma GCC visibility pop

#endif
