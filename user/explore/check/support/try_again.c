/*
 * A broken lesson tries again and again to meet its flaw. That is the search's job here, and one
 * attempt makes the shorter report. The linker sends the lessons' calls here (--wrap).
 */
#include <stdbool.h>

bool __wrap_lesson_try_again(void)
{
    return false;
}
