/* Reads the date from the board's battery-backed clock (the MC146818 data sheet), which QEMU keeps
 * in UTC, in binary-coded decimal and with 24 hours. */
#include "arch/x86_64/board.h"
#include "arch/x86_64/registers.h"

#define CMOS_SELECT 0x70
#define CMOS_DATA   0x71

enum field {
    SECOND = 0,
    MINUTE = 2,
    HOUR = 4,
    DAY = 7,
    MONTH = 8,
    YEAR = 9
};

static int read_field(enum field field)
{
    port_write(8, CMOS_SELECT, field);
    int digits = port_read(8, CMOS_DATA);
    return digits / 16 * 10 + digits % 16;
}

static int64_t read_seconds(void)
{
    static const int days_before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
    int year = 2000 + read_field(YEAR), month = read_field(MONTH);
    int leap_days = (year - 1969 + (month > 2)) / 4;
    int64_t days = (year - 1970) * 365 + leap_days + days_before[(month + 11) % 12];

    days += read_field(DAY) - 1;
    return ((days * 24 + read_field(HOUR)) * 60 + read_field(MINUTE)) * 60 + read_field(SECOND);
}

void calendar_init(void)
{
    int64_t seconds;
    /* Two equal readings cannot have straddled a change of second. */
    do
        seconds = read_seconds();
    while (seconds != read_seconds());
    board.boot_time = SECONDS(seconds) - clock_now();
}
