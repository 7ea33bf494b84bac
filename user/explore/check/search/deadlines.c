/*
 * A deadline is made by adding to a reading of the clock, and may overflow only late in a second.
 * So a schedule in which a line first adds a duration is run again, with the clock started later:
 * so much that the reading is at the very end of a second, and so much that the sum is a whole
 * second.
 */
#include "search.h"

#define TRIES_MAX       256
#define TRIES_PER_PLACE 8 /* A helper function may be given several durations. */

static struct {
    uintptr_t pc;
    int64_t added;
} tries[TRIES_MAX];
static uint32_t try_count;

static int64_t pending_starts[2 * TRIES_MAX];
static uint32_t pending_count;

static int64_t within_a_second(int64_t time)
{
    return (time % SECONDS(1) + SECONDS(1)) % SECONDS(1);
}

void note_deadline(uintptr_t pc, int64_t reading, int64_t nanoseconds)
{
    int64_t added = within_a_second(nanoseconds - reading);
    if (added == 0 || try_count == TRIES_MAX || bounds.clock_start != 0)
        return;
    int tried_here = 0;
    for (uint32_t i = 0; i < try_count; i++)
        if (tries[i].pc == pc && (tries[i].added == added || ++tried_here == TRIES_PER_PLACE))
            return;
    tries[try_count].pc = pc;
    tries[try_count++].added = added;
    pending_starts[pending_count++] = within_a_second(-added - reading);
    pending_starts[pending_count++] = within_a_second(-MICROSECONDS(1) - reading);
}

void deadlines_try(void)
{
    if (pending_count == 0 || run.finding.what)
        return;
    schedule_adopt();
    while (pending_count > 0 && !run.finding.what) {
        bounds.clock_start = pending_starts[--pending_count];
        schedule_repeat();
    }
    if (!run.finding.what)
        bounds.clock_start = 0;
}
