/* The records that go to the host. tools/interlocklib/explore/check/records.py reads them. */
#include "base.h"

static const char digits[] = "0123456789abcdef";
static char line[512];
static size_t used;

static void flush(void)
{
    if (!plan.debugging)
        kernel_call(SYS_console_write, 1, (long)line, (long)used);
    used = 0;
}

static void put(char letter)
{
    if (used == sizeof line)
        flush();
    line[used++] = letter;
}

RARE void record_begin(const char *word)
{
    while (*word)
        put(*word++);
}

void record_word(const char *word)
{
    put(' ');
    record_begin(word);
}

RARE void record_number(uint64_t number)
{
    put(' ');
    for (int shift = (63 - __builtin_clzll(number | 1)) / 4 * 4; shift >= 0; shift -= 4)
        put(digits[number >> shift & 15]);
}

RARE void record_bytes(const char *bytes, size_t size)
{
    record_word("x");
    for (size_t i = 0; i < size; i++) {
        put(digits[bytes[i] >> 4 & 15]);
        put(digits[bytes[i] & 15]);
    }
}

void record_text(const char *text)
{
    size_t size = 0;
    while (text && text[size])
        size++;
    record_bytes(text, size);
}

RARE void record_end(void)
{
    put('\n');
    flush();
}

RARE void give_up(const char *why, uint64_t detail)
{
    record_begin(why);
    record_number(detail);
    record_end();
    kernel_call(SYS_process_exit, 0, 0, 0);
    __builtin_unreachable();
}
