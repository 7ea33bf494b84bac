/* Sleeping. Each call is a cancellation point. With no signals, nothing else ends a sleep early. */
#include "user/libc/clock.h"
#include "user/libc/process.h"
#include <unistd.h>

static long sleep_for(int64_t duration)
{
    return __syscall_cancellable(SYS_thread_sleep, duration, 0, 0, 0);
}

static long sleep_on(clockid_t clock_id, int flags, const struct timespec *request)
{
    if (clock_id != CLOCK_REALTIME && clock_id != CLOCK_MONOTONIC && clock_id != CLOCK_BOOTTIME)
        return -EINVAL;
    if (!__timespec_valid(request) || request->tv_sec < 0)
        return -EINVAL;

    int64_t duration = __timespec_to_nanoseconds(request);
    if ((flags & TIMER_ABSTIME) && duration != TIMEOUT_NEVER)
        duration -= __clock_read(clock_id);
    return sleep_for(duration > 0 ? duration : 0);
}

WEAK int clock_nanosleep(clockid_t clock_id, int flags, const struct timespec *request,
                         struct timespec *remaining)
{
    (void)remaining;
    return (int)-sleep_on(clock_id, flags, request);
}

WEAK int nanosleep(const struct timespec *request, struct timespec *remaining)
{
    (void)remaining;
    return (int)__posix_result(sleep_on(CLOCK_MONOTONIC, 0, request));
}

WEAK int usleep(useconds_t microseconds)
{
    return (int)__posix_result(sleep_for(MICROSECONDS(microseconds)));
}

WEAK unsigned sleep(unsigned seconds)
{
    return __posix_result(sleep_for(SECONDS(seconds))) < 0 ? seconds : 0;
}

WEAK int pause(void)
{
    long result = 0;
    while (result == 0)
        result = sleep_for(TIMEOUT_NEVER);
    return (int)__posix_result(result);
}
