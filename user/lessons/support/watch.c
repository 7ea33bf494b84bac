/* The board behind --watch. Between changes the cursor rests below it, where a report can go. */
#include "watch.h"
#include "delay.h"
#include "lesson.h"
#include <interlock.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

/* The cursor cannot reach a row that has scrolled away or wrapped, so assume a small screen. */
#define SCREEN_ROWS    24
#define SCREEN_COLUMNS 80

#define CURSOR_UP     "\033[%dA"
#define CURSOR_DOWN   "\033[%dB"
#define COLOUR        "\033[%dm"
#define CLEAR_TO_EDGE "\033[K"

static bool enabled;
static bool in_place;
static int row_count;
static int board_lock;
static bool ended; /* Guarded by board_lock. */

void watch_enable(void)
{
    enabled = true;
}

bool watch_is_enabled(void)
{
    return enabled;
}

void watch_begin(int rows)
{
    if (!enabled)
        return;
    board_lock = lesson_require(mutex_create("watch board", 0), "the board's mutex");
    row_count = rows;
    in_place = isatty(STDOUT_FILENO) && rows < SCREEN_ROWS;
    for (int row = 0; in_place && row < rows; row++)
        printf("\n");
}

void watch_end(void)
{
    if (!enabled)
        return;
    mutex_lock(board_lock);
    ended = true;
    mutex_unlock(board_lock);
}

static void draw(int row, enum watch_colour colour, const char *text)
{
    int distance = row_count - row;
    if (in_place)
        printf(CURSOR_UP "\r" COLOUR "  %s" COLOUR CLEAR_TO_EDGE CURSOR_DOWN "\r", distance, colour,
               text, WATCH_PLAIN, distance);
    else
        printf("  %s\n", text);
    fflush(stdout);
}

void watch_row(int row, enum watch_colour colour, const char *format, ...)
{
    if (!enabled)
        return;

    char text[SCREEN_COLUMNS - 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    mutex_lock(board_lock);
    if (!ended)
        draw(row, colour, text);
    mutex_unlock(board_lock);
}

void watch_pause(void)
{
    if (in_place)
        thread_sleep(MILLISECONDS(150 + random_below(300)));
}
