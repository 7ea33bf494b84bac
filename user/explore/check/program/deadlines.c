/* The times that the program gives to a wait or a sleep. */
#include "program.h"

uintptr_t remark_place;

static int refuse_time(const struct timespec *time, const char *call)
{
    if (!__timespec_valid(time) && !plan.is_version_1 && !plan.tolerates_misuse)
        fail("bad-time", 0, (uint64_t)time->tv_nsec, NULL);
    return refuse(call, EINVAL);
}

static void remark_on(struct deadline deadline, int64_t end)
{
    unsigned remark = 0;
    if (is_in_1970(deadline.clock, end))
        remark = REMARK_EARLY_DEADLINE;
    else if (deadline.clock != CLOCK_REALTIME && end >= BOOT_TIME && end < BOOT_TIME + YEAR)
        remark = REMARK_LATE_DEADLINE;
    else if (run.last_reading && !plan.is_version_1)
        note_deadline(program_pc(),
                      current->last_reading ? current->last_reading : run.last_reading,
                      deadline.time->tv_nsec);
    if (remark && !remark_place) {
        remarks |= remark;
        remark_place = program_pc();
    }
}

int64_t timeout_until(struct deadline deadline)
{
    if (!is_valid_deadline(deadline))
        return -refuse_time(deadline.time, "a timed wait");
    int64_t end = deadline.time ? __timespec_to_nanoseconds(deadline.time) : TIMEOUT_NEVER;
    if (end == TIMEOUT_NEVER)
        return TIMEOUT_NEVER;
    remark_on(deadline, end);
    int64_t now = current->clock->time + (deadline.clock == CLOCK_REALTIME ? BOOT_TIME : 0);
    return end > now ? end - now : 1;
}

WRAPPER(int, nanosleep, const struct timespec *duration, struct timespec *remaining)
{
    if (!__timespec_valid(duration))
        refuse_time(duration, "nanosleep");
    return __real_nanosleep(duration, remaining);
}

WRAPPER(int, clock_nanosleep, clockid_t clock_id, int flags, const struct timespec *time,
        struct timespec *remaining)
{
    if (!__timespec_valid(time))
        refuse_time(time, "clock_nanosleep");
    else if (flags & TIMER_ABSTIME)
        remark_on((struct deadline){clock_id, time}, __timespec_to_nanoseconds(time));
    return __real_clock_nanosleep(clock_id, flags, time, remaining);
}
