/* For programs that start others, and check that those leave nothing behind in the kernel. */
#pragma once

#include <interlock.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* It goes round stdio and thread-local storage, which a test may have wrecked. */
#define REQUIRE(condition, format, ...)                                                            \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            char text[200];                                                                        \
            snprintf(text, sizeof text, "%s:%d: " format "\n", __FILE__, __LINE__, __VA_ARGS__);   \
            __syscall(SYS_console_write, 1, (long)text, (long)strlen(text), 0);                    \
            process_exit(1);                                                                       \
        }                                                                                          \
    } while (0)

#define MUST(call)                                                                                 \
    ({                                                                                             \
        long outcome = (call);                                                                     \
        REQUIRE(outcome >= 0, "%s gave %ld", #call, outcome);                                      \
        outcome;                                                                                   \
    })

long __syscall(long number, long a, long b, long c, long d);

/* The only names of semaphores that a child may create. A name outlasts its process. */
static const char *const scratch_names[] = {"scratch-a", "scratch-b", "scratch-c"};

static inline struct system_info census(void)
{
    struct system_info info;
    MUST(system_get_info(&info));
    return info;
}

/* So that no child can keep the caller from killing it. */
static inline void outrank_children(void)
{
    MUST(thread_set_priority(0, PRIORITY_MAX));
    MUST(thread_set_policy(0, POLICY_FIFO));
}

static inline void end_orphans(const struct system_info *before)
{
    static struct thread_info threads[512];

    while (census().processes > before->processes) {
        long count = MUST(thread_list(threads, COUNT_OF(threads)));
        for (long i = 0; i < count && i < (long)COUNT_OF(threads); i++)
            if (threads[i].process > process_self())
                process_kill(threads[i].process);
        thread_sleep(MICROSECONDS(200));
    }
}

#define REQUIRE_SAME(field)                                                                        \
    REQUIRE(after.field == before->field, "%s was %ld and is %ld", #field, (long)before->field,    \
            (long)after.field)

/* The caller has collected its own children, and has no thread but its first. */
static inline void require_no_leak(const struct system_info *before)
{
    end_orphans(before);
    for (size_t i = 0; i < COUNT_OF(scratch_names); i++)
        semaphore_unlink(scratch_names[i]);

    struct system_info after = census();
    REQUIRE_SAME(processes);
    REQUIRE_SAME(threads);
    REQUIRE_SAME(objects);
    REQUIRE_SAME(heap_blocks);
    REQUIRE_SAME(free_pages);
}
