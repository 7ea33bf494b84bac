/*
 * --watch: a board of rows that threads rewrite as they go. On a terminal the rows change in place
 * and the threads slow down. Anywhere else each change is one plain line. Without --watch these
 * functions do nothing.
 *
 * No thread of its own draws the board: its timer would hide a deadlock from the kernel.
 */
#ifndef SUPPORT_WATCH_H
#define SUPPORT_WATCH_H

#include <stdbool.h>

/* The values are the terminal's colour codes. */
enum watch_colour {
    WATCH_PLAIN = 0,
    WATCH_WAITING = 31,
    WATCH_WORKING = 32,
    WATCH_HOLDING = 33,
};

void watch_enable(void);
bool watch_is_enabled(void);

/* Makes room for the board. Print nothing else until watch_end. */
void watch_begin(int rows);
void watch_end(void);

/* Replaces one row. May sleep. */
__attribute__((format(printf, 3, 4))) void watch_row(int row, enum watch_colour colour,
                                                     const char *format, ...);

/* On a terminal, sleeps long enough for the eye to follow. */
void watch_pause(void);

#endif
