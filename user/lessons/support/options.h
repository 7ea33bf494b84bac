/* A lesson's command line. Lessons reach this through lesson_start. */
#ifndef SUPPORT_OPTIONS_H
#define SUPPORT_OPTIONS_H

#include "lesson.h"

/* Sets the lesson's sizes, turns on watching if asked to, and returns the variant. After --help or
 * a bad argument it ends the program. */
const struct variant *options_read(const struct lesson *lesson, int argc, char **argv);

#endif
