/* The clocks in nanoseconds, for the parts of the library that sleep or time out. */
#ifndef LIBC_CLOCK_H
#define LIBC_CLOCK_H

#include <interlock/abi.h>
#include <stdbool.h>
#include <time.h>

#define CLOCK_TICKS_PER_SECOND 100 /* The unit of times(). */

/* Returns the clock's time, or -EINVAL if there is no such clock. */
int64_t __clock_read(clockid_t clock_id);

static inline bool __timespec_valid(const struct timespec *moment)
{
    return moment->tv_nsec >= 0 && moment->tv_nsec < SECONDS(1);
}

/* For a valid timespec. One before 0 gives 0, and one too far off gives TIMEOUT_NEVER. */
static inline int64_t __timespec_to_nanoseconds(const struct timespec *moment)
{
    if (moment->tv_sec < 0)
        return 0;
    if (moment->tv_sec >= INT64_MAX / SECONDS(1))
        return TIMEOUT_NEVER;
    return SECONDS(moment->tv_sec) + moment->tv_nsec;
}

#define YEAR SECONDS(365 * 24 * 3600)

/* Such a time was most likely meant as a duration. But 0 is a common way to say "do not wait". */
static inline bool is_in_1970(clockid_t clock_id, int64_t time)
{
    return clock_id == CLOCK_REALTIME && time > 0 && time < YEAR;
}

static inline struct timespec __timespec_from_nanoseconds(int64_t nanoseconds)
{
    return (struct timespec){nanoseconds / SECONDS(1), nanoseconds % SECONDS(1)};
}

#endif
