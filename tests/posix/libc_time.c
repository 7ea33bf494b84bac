/* The calendar, and what holds for the clocks however slow the machine is. */
#include <errno.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

static void show_date(time_t moment)
{
    char text[300];
    struct tm date;
    gmtime_r(&moment, &date);
    size_t length = strftime(text, sizeof text,
                             "%a %A %b %B %c|%C %d %D %e %F %g %G %H %I %j %k %l %m %M %p %r %R %S "
                             "%T %u %U %V %w %W %x %X %y %Y %z %%",
                             &date);
    printf("%zu %s %s", length, text, ctime(&moment));

    date.tm_mon -= 14;
    date.tm_mday += 400;
    date.tm_sec = -1;
    printf("%ld ", (long)mktime(&date));
    printf("%zu %s", strftime(text, 10, "%F", &date), asctime(&date));
}

static long long now(clockid_t clock_id)
{
    struct timespec moment;
    clock_gettime(clock_id, &moment);
    return moment.tv_sec * 1000000000LL + moment.tv_nsec;
}

static void sleeping(void)
{
    long long start = now(CLOCK_MONOTONIC);
    printf("usleep %d\n", usleep(2000));
    printf("nanosleep %d\n", nanosleep(&(struct timespec){0, 3000000}, NULL));
    printf("sleep %u\n", sleep(0));
    printf("woke early: %d\n", now(CLOCK_MONOTONIC) - start < 5000000);

    long long end = now(CLOCK_MONOTONIC) + 2000000;
    struct timespec deadline = {end / 1000000000, end % 1000000000};
    for (int i = 0; i < 2; i++) /* The second time, it has passed. */
        printf("until %d\n", clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &deadline, NULL));
    printf("woke early: %d\n", now(CLOCK_MONOTONIC) < end);

    int result = nanosleep(&(struct timespec){0, 1000000000}, NULL);
    printf("bad nanoseconds %d %d\n", result, errno);
    printf("negative %d\n", clock_nanosleep(CLOCK_REALTIME, 0, &(struct timespec){-1, 0}, NULL));
    result = clock_gettime(1234, &deadline);
    printf("bad clock %d %d\n", result, errno);
}

static void clocks(void)
{
    struct timeval day;
    struct rusage usage;
    long long before = now(CLOCK_REALTIME);
    gettimeofday(&day, NULL);
    long long microseconds = day.tv_sec * 1000000LL + day.tv_usec;
    printf("clocks agree: %d\n",
           before / 1000 <= microseconds && microseconds <= now(CLOCK_REALTIME) / 1000);
    printf("after 2020: %d\n", time(NULL) > 1577836800);

    long long thread_start = now(CLOCK_THREAD_CPUTIME_ID);
    for (clock_t start = clock(); clock() - start < CLOCKS_PER_SEC / 50;)
        continue;
    getrusage(RUSAGE_SELF, &usage);
    timeradd(&usage.ru_utime, &usage.ru_stime, &day);
    printf("work counts: %d %d\n", now(CLOCK_THREAD_CPUTIME_ID) > thread_start, timerisset(&day));

    timersub(&((struct timeval){5, 100}), &((struct timeval){2, 200}), &day);
    printf("%ld %ld %g\n", (long)day.tv_sec, (long)day.tv_usec, difftime(3, 10));
}

int main(void)
{
    static const time_t edges[] = {0,          -1,         951782400,  951868800, 1104537600,
                                   1230681600, 2147483648, 4107542399, 4107542400};
    for (size_t i = 0; i < sizeof edges / sizeof *edges; i++)
        show_date(edges[i]);
    for (time_t moment = -9000000000; moment < 20000000000; moment += 199999991)
        show_date(moment);
    sleeping();
    clocks();
    return 0;
}
