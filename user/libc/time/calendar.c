/* Between seconds since 1970 and the Gregorian calendar. Local time is UTC. */
#include "user/libc/process.h"
#include <stdio.h>
#include <time.h>

#define SECONDS_PER_DAY    86400
#define DAYS_PER_400_YEARS 146097
#define LEAP_DAYS_TO_1970  477
#define THURSDAY           4 /* The first day of 1970. */
#define ASCTIME_SIZE       26

static long divide_down(long dividend, long divisor)
{
    return dividend / divisor - (dividend % divisor < 0);
}

/* Days from the start of 1970 to the start of a month. January is 0. */
static long days_until(long year, int month)
{
    static const int days_before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
    long last_february = month < 2 ? year - 1 : year;
    long leap_days = divide_down(last_february, 4) - divide_down(last_february, 100) +
                     divide_down(last_february, 400);
    return (year - 1970) * 365 + leap_days - LEAP_DAYS_TO_1970 + days_before[month];
}

static struct tm *break_down(const time_t *moment, struct tm *date)
{
    long day = divide_down(*moment, SECONDS_PER_DAY);
    long year = 1970 + divide_down(day * 400, DAYS_PER_400_YEARS) + 1; /* Never too early. */
    while (days_until(year, 0) > day)
        year--;
    if (year - 1900 != (int)(year - 1900)) {
        errno = EOVERFLOW;
        return NULL;
    }
    int month = 11;
    while (days_until(year, month) > day)
        month--;

    int second = (int)(*moment - day * SECONDS_PER_DAY);
    *date = (struct tm){
        .tm_sec = second % 60,
        .tm_min = second / 60 % 60,
        .tm_hour = second / 3600,
        .tm_mday = (int)(day - days_until(year, month)) + 1,
        .tm_mon = month,
        .tm_year = (int)(year - 1900),
        .tm_wday = (int)((day % 7 + 7 + THURSDAY) % 7),
        .tm_yday = (int)(day - days_until(year, 0)),
        .tm_zone = "UTC",
    };
    return date;
}

ALIAS(gmtime_r, break_down);
ALIAS(localtime_r, break_down);

WEAK struct tm *gmtime(const time_t *moment)
{
    static struct tm date;
    return break_down(moment, &date);
}

ALIAS(localtime, gmtime);

WEAK time_t mktime(struct tm *date)
{
    long years = divide_down(date->tm_mon, 12);
    long day = days_until(1900 + years + date->tm_year, (int)(date->tm_mon - 12 * years)) +
               date->tm_mday - 1;
    time_t moment =
        day * SECONDS_PER_DAY + date->tm_hour * 3600L + date->tm_min * 60L + date->tm_sec;
    return break_down(&moment, date) ? moment : -1;
}

ALIAS(timegm, mktime);

static char *describe_date(const struct tm *date, char *text)
{
    if (date && strftime(text, ASCTIME_SIZE, "%a %b %e %T %Y\n", date) > 0)
        return text;
    errno = EOVERFLOW;
    return NULL;
}

ALIAS(asctime_r, describe_date);

WEAK char *asctime(const struct tm *date)
{
    static char text[ASCTIME_SIZE];
    return describe_date(date, text);
}

WEAK char *ctime_r(const time_t *moment, char *text)
{
    struct tm date;
    return describe_date(break_down(moment, &date), text);
}

WEAK char *ctime(const time_t *moment)
{
    return asctime(gmtime(moment));
}
