/* A lesson's opening line and its verdict. */
#include "lesson.h"
#include "options.h"
#include "parallel.h"
#include <interlock.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PATIENCE     SECONDS(3)
#define ATTEMPTS_MAX 1000

static const struct lesson *lesson;
static const struct variant *variant;
static int64_t start_time;

const struct variant *lesson_start(const struct lesson *chosen, int argc, char **argv)
{
    lesson = chosen;
    variant = options_read(lesson, argc, argv);

    /* A deadlock ends the program with no chance to flush, even into a pipe. */
    setvbuf(stdout, NULL, _IOLBF, BUFSIZ);
    printf("%s %s%s: %s\n", lesson->name, variant->name,
           variant->soundness == CORRECT ? "" : " (broken on purpose)", variant->summary);
    printf("  cpus %d", cpu_count());
    for (const struct size_option *size = lesson->sizes; size->name; size++)
        printf(", %s %d", size->name, *size->value);
    printf("\n");

    start_time = clock_now();
    return variant;
}

bool lesson_try_again(void)
{
    static int attempts;
    return variant->soundness == BROKEN_ON_PURPOSE && ++attempts < ATTEMPTS_MAX &&
           clock_now() - start_time < PATIENCE;
}

int lesson_require(int result, const char *what)
{
    if (result < 0) {
        fprintf(stderr, "%s: cannot make %s: %s\n", lesson->name, what, strerror(-result));
        exit(STATUS_FAILED_TO_RUN);
    }
    return result;
}

__attribute__((noreturn)) static void conclude(enum lesson_status status, const char *verdict,
                                               const char *sentence)
{
    if (variant->source)
        printf("%s: %s. Read %s.\n", verdict, sentence, variant->source);
    else
        printf("%s: %s. Read user/lessons/%s.c.\n", verdict, sentence, lesson->name);
    exit(status);
}

void lesson_held(const char *format, ...)
{
    if (variant->soundness == BROKEN_ON_PURPOSE)
        conclude(LESSON_HELD, "not seen",
                 "this run did not meet the flaw; unless you have mended it, try other sizes");

    char sentence[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(sentence, sizeof sentence, format, arguments);
    va_end(arguments);
    conclude(LESSON_HELD, "held", sentence);
}

void lesson_broken(const char *format, ...)
{
    char sentence[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(sentence, sizeof sentence, format, arguments);
    va_end(arguments);
    conclude(LESSON_BROKEN, "broken", sentence);
}

void lesson_excuse_if_serial(void)
{
    if (variant->soundness == CORRECT)
        return;
    if (cpu_count() == 1)
        conclude(LESSON_HELD, "not seen",
                 "this failure needs two CPUs that run at once, and the machine has one");
    if (!cpus_ran_at_once())
        conclude(LESSON_HELD, "not seen",
                 "this failure needs two CPUs that run at once, and here they seldom or never did; "
                 "the host may be busy, or the run too short");
}
