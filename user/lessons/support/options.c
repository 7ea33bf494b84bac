/* Reads a lesson's command line, and writes its --help, from the tables in its `struct lesson`. */
#include "options.h"
#include "watch.h"
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void print_help(const struct lesson *lesson)
{
    printf("%s: %s\n\n", lesson->name, lesson->summary);
    printf("usage: %s [VARIANT] [OPTION]...\n\n", lesson->name);

    printf("Variants. The first is the default, and those with * are broken on purpose.\n");
    for (const struct variant *variant = lesson->variants; variant->name; variant++)
        printf("%c %-16s %s\n", variant->soundness == CORRECT ? ' ' : '*', variant->name,
               variant->summary);

    printf("\nOptions.\n");
    for (const struct size_option *size = lesson->sizes; size->name; size++) {
        char option[32];
        snprintf(option, sizeof option, "--%s N", size->name);
        printf("  %-16s %s: %d to %d, default %d\n", option, size->summary, size->minimum,
               size->maximum, *size->value);
    }
    if (lesson->can_watch)
        printf("  %-16s show every step; on a terminal, slowly and in place\n", "--watch");

    printf("\nExit status: 0 if the property held, 1 if it was broken, 123 after a deadlock.\n");
}

__attribute__((noreturn, format(printf, 2, 3))) static void refuse(const struct lesson *lesson,
                                                                   const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: ", lesson->name);
    vfprintf(stderr, format, arguments);
    fprintf(stderr, "; see `%s --help`\n", lesson->name);
    va_end(arguments);
    exit(LESSON_BAD_USAGE);
}

static bool has_flag(char **arguments, const char *flag)
{
    for (; *arguments; arguments++) {
        if (strcmp(*arguments, flag) == 0)
            return true;
    }
    return false;
}

static const struct variant *find_variant(const struct lesson *lesson, const char *name)
{
    for (const struct variant *variant = lesson->variants; variant->name; variant++) {
        if (strcmp(variant->name, name) == 0)
            return variant;
    }
    refuse(lesson, "there is no variant '%s'", name);
}

/* `option` is --NAME or --NAME=N. */
static const struct size_option *find_size(const struct lesson *lesson, const char *option)
{
    size_t length = strcspn(option, "=");
    for (const struct size_option *size = lesson->sizes; size->name; size++) {
        if (length == 2 + strlen(size->name) && option[1] == '-' &&
            strncmp(option + 2, size->name, length - 2) == 0)
            return size;
    }
    refuse(lesson, "there is no option '%s'", option);
}

static void set_size(const struct lesson *lesson, const struct size_option *size, const char *text)
{
    if (!text)
        refuse(lesson, "--%s needs a number", size->name);

    char *end;
    long value = strtol(text, &end, 10);
    if (end == text || *end != '\0' || value < size->minimum || value > size->maximum)
        refuse(lesson, "--%s takes a number from %d to %d, not '%s'", size->name, size->minimum,
               size->maximum, text);
    *size->value = (int)value;
}

static void start_watching(const struct lesson *lesson)
{
    watch_enable();
    for (const struct size_option *size = lesson->sizes; size->name; size++) {
        if (size->when_watched)
            *size->value = size->when_watched;
    }
}

const struct variant *options_read(const struct lesson *lesson, int argc, char **argv)
{
    if (has_flag(argv + 1, "--help") || has_flag(argv + 1, "-h")) {
        print_help(lesson);
        exit(EXIT_SUCCESS);
    }
    /* Before the rest, as it changes the defaults. */
    if (lesson->can_watch && has_flag(argv + 1, "--watch"))
        start_watching(lesson);

    const struct variant *variant = NULL;
    for (int next = 1; next < argc; next++) {
        const char *argument = argv[next];
        if (argument[0] != '-') {
            if (variant)
                refuse(lesson, "unexpected '%s' after the variant '%s'", argument, variant->name);
            variant = find_variant(lesson, argument);
        } else if (!lesson->can_watch || strcmp(argument, "--watch") != 0) {
            const struct size_option *size = find_size(lesson, argument);
            const char *equals = strchr(argument, '=');
            set_size(lesson, size, equals ? equals + 1 : argv[++next]);
        }
    }
    return variant ? variant : lesson->variants;
}
