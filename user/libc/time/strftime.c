/* Dates as text, in the C locale. */
#include "user/libc/process.h"
#include <stdio.h>
#include <string.h>
#include <time.h>

#define PIECE_SIZE 64

static const char *const weekdays[] = {"Sunday",   "Monday", "Tuesday", "Wednesday",
                                       "Thursday", "Friday", "Saturday"};
static const char *const months[] = {"January",   "February", "March",    "April",
                                     "May",       "June",     "July",     "August",
                                     "September", "October",  "November", "December"};

/* The conversions that stand for other text. */
static const char *const expansions[128] = {
    ['c'] = "%a %b %e %T %Y",
    ['D'] = "%m/%d/%y",
    ['F'] = "%Y-%m-%d",
    ['h'] = "%b",
    ['n'] = "\n",
    ['r'] = "%I:%M:%S %p",
    ['R'] = "%H:%M",
    ['t'] = "\t",
    ['T'] = "%H:%M:%S",
    ['x'] = "%D",
    ['X'] = "%T",
    ['z'] = "+0000",
    ['Z'] = "UTC",
};

struct number {
    long value;
    int digits; /* 0 if the conversion is not a number. */
};

static struct number number_for(char conversion, const struct tm *date)
{
    long year = date->tm_year + 1900L;
    int since_monday = (date->tm_wday + 6) % 7;
    switch (conversion) {
    case 'C':
        return (struct number){year / 100, 2};
    case 'd':
    case 'e':
        return (struct number){date->tm_mday, 2};
    case 'H':
    case 'k':
        return (struct number){date->tm_hour, 2};
    case 'I':
    case 'l':
        return (struct number){(date->tm_hour + 11) % 12 + 1, 2};
    case 'j':
        return (struct number){date->tm_yday + 1, 3};
    case 'm':
        return (struct number){date->tm_mon + 1, 2};
    case 'M':
        return (struct number){date->tm_min, 2};
    case 's': {
        struct tm copy = *date;
        return (struct number){mktime(&copy), 1};
    }
    case 'S':
        return (struct number){date->tm_sec, 2};
    case 'u':
        return (struct number){since_monday + 1, 1};
    case 'U':
        return (struct number){(date->tm_yday + 7 - date->tm_wday) / 7, 2};
    case 'w':
        return (struct number){date->tm_wday, 1};
    case 'W':
        return (struct number){(date->tm_yday + 7 - since_monday) / 7, 2};
    case 'y':
        return (struct number){year % 100, 2};
    case 'Y':
        return (struct number){year, 1};
    default:
        return (struct number){0, 0};
    }
}

/* ISO 8601 counts a week, and names its year, by its Thursday. */
static struct number iso_number_for(char conversion, const struct tm *date)
{
    struct tm thursday = *date;
    thursday.tm_mday += 3 - (date->tm_wday + 6) % 7;
    mktime(&thursday);
    if (conversion == 'V')
        return (struct number){thursday.tm_yday / 7 + 1, 2};
    return number_for(conversion == 'G' ? 'Y' : 'y', &thursday);
}

static void convert(char *piece, char conversion, const struct tm *date)
{
    const char *expansion = conversion > 0 ? expansions[(unsigned char)conversion] : NULL;
    struct number number =
        strchr("gGV", conversion) ? iso_number_for(conversion, date) : number_for(conversion, date);

    if (expansion)
        strftime(piece, PIECE_SIZE, expansion, date);
    else if (number.digits > 0)
        snprintf(piece, PIECE_SIZE, strchr("ekl", conversion) ? "%*ld" : "%0*ld", number.digits,
                 number.value);
    else if (conversion == 'a' || conversion == 'A')
        snprintf(piece, PIECE_SIZE, conversion == 'a' ? "%.3s" : "%s",
                 (unsigned)date->tm_wday < 7 ? weekdays[date->tm_wday] : "?");
    else if (conversion == 'b' || conversion == 'B')
        snprintf(piece, PIECE_SIZE, conversion == 'b' ? "%.3s" : "%s",
                 (unsigned)date->tm_mon < 12 ? months[date->tm_mon] : "?");
    else if (conversion == 'p')
        snprintf(piece, PIECE_SIZE, date->tm_hour < 12 ? "AM" : "PM");
    else
        snprintf(piece, PIECE_SIZE, conversion == '%' ? "%c" : "%%%c", conversion);
}

WEAK size_t strftime(char *to, size_t size, const char *format, const struct tm *date)
{
    size_t length = 0;
    for (; *format; format++) {
        char piece[PIECE_SIZE] = {*format};
        if (*format == '%' && format[1]) {
            /* E and O ask for the locale's other forms, and the C locale has none. */
            format += (format[1] == 'E' || format[1] == 'O') && format[2] ? 2 : 1;
            convert(piece, *format, date);
        }
        size_t piece_length = strlen(piece);
        if (piece_length >= size - length)
            return 0;
        memcpy(to + length, piece, piece_length);
        length += piece_length;
    }
    if (size > 0)
        to[length] = '\0';
    return length;
}
