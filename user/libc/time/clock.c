/* Reading the clocks: time since boot, time since 1970, and CPU time. */
#include "user/libc/clock.h"

#include "user/libc/process.h"
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/times.h>

static int64_t boot_time(void)
{
    /* It never changes, so threads that race here store the same value. */
    static int64_t known;
    int64_t value = __atomic_load_n(&known, __ATOMIC_RELAXED);
    if (value == 0) {
        value = __system_info().boot_time;
        __atomic_store_n(&known, value, __ATOMIC_RELAXED);
    }
    return value;
}

static int64_t thread_cpu_time(void)
{
    struct thread_info info = {0};
    __syscall(SYS_thread_get_info, 0, (long)&info, 0, 0);
    return info.cpu_time;
}

int64_t __clock_read(clockid_t clock_id)
{
    switch (clock_id) {
    case CLOCK_REALTIME:
    case CLOCK_REALTIME_COARSE:
        return boot_time() + __syscall(SYS_clock_now, 0, 0, 0, 0);
    case CLOCK_MONOTONIC:
    case CLOCK_MONOTONIC_RAW:
    case CLOCK_MONOTONIC_COARSE:
    case CLOCK_BOOTTIME:
        return __syscall(SYS_clock_now, 0, 0, 0, 0);
    case CLOCK_PROCESS_CPUTIME_ID:
        return __system_info().process_cpu_time;
    case CLOCK_THREAD_CPUTIME_ID:
        return thread_cpu_time();
    default:
        return -EINVAL;
    }
}

WEAK int clock_gettime(clockid_t clock_id, struct timespec *now)
{
    int64_t nanoseconds = __posix_result(__clock_read(clock_id));
    if (nanoseconds < 0)
        return -1;
    *now = __timespec_from_nanoseconds(nanoseconds);
    return 0;
}

WEAK int clock_getres(clockid_t clock_id, struct timespec *resolution)
{
    if (__posix_result(__clock_read(clock_id)) < 0)
        return -1;
    if (resolution)
        *resolution = __timespec_from_nanoseconds(1);
    return 0;
}

WEAK int timespec_get(struct timespec *now, int base)
{
    if (base != TIME_UTC)
        return 0;
    *now = __timespec_from_nanoseconds(__clock_read(CLOCK_REALTIME));
    return base;
}

WEAK time_t time(time_t *copy)
{
    time_t now = __clock_read(CLOCK_REALTIME) / SECONDS(1);
    if (copy)
        *copy = now;
    return now;
}

WEAK double difftime(time_t end, time_t start)
{
    return (double)((long double)end - start);
}

WEAK clock_t clock(void)
{
    return __clock_read(CLOCK_PROCESS_CPUTIME_ID) / (SECONDS(1) / CLOCKS_PER_SEC);
}

static struct timeval read_timeval(clockid_t clock_id)
{
    struct timespec now = __timespec_from_nanoseconds(__clock_read(clock_id));
    return (struct timeval){now.tv_sec, now.tv_nsec / MICROSECONDS(1)};
}

WEAK int gettimeofday(struct timeval *now, void *zone)
{
    if (now)
        *now = read_timeval(CLOCK_REALTIME);
    if (zone)
        *(struct timezone *)zone = (struct timezone){0};
    return 0;
}

WEAK int getrusage(int who, struct rusage *usage)
{
    if (who != RUSAGE_SELF && who != RUSAGE_THREAD)
        return (int)__posix_result(-EINVAL);
    clockid_t clock_id = who == RUSAGE_SELF ? CLOCK_PROCESS_CPUTIME_ID : CLOCK_THREAD_CPUTIME_ID;
    *usage = (struct rusage){.ru_utime = read_timeval(clock_id)};
    return 0;
}

WEAK clock_t times(struct tms *usage)
{
    int64_t tick = SECONDS(1) / CLOCK_TICKS_PER_SECOND;
    if (usage)
        *usage = (struct tms){.tms_utime = __clock_read(CLOCK_PROCESS_CPUTIME_ID) / tick};
    return __clock_read(CLOCK_MONOTONIC) / tick;
}
