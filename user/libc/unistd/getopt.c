/*
 * getopt and getopt_long, with GNU's habits: options may follow operands, which end up last in
 * argv, and a long option may be shortened.
 */
#include "user/libc/process.h"
#include <getopt.h>
#include <stdio.h>
#include <string.h>

WEAK char *optarg;
WEAK int optind = 1;
WEAK int opterr = 1;
WEAK int optopt = '?';

static char *cluster; /* The letters of -abc that are still to come. */
static int operands;  /* How many have been passed over. They lie together, before `used`. */
static int used;      /* The words from here up to optind are the latest option's. */

struct command {
    int count;
    char **words;
    const char *letters;
    bool quiet; /* `letters` began with a colon. */
};

__attribute__((format(printf, 4, 5))) static int
refuse(const struct command *command, int option, bool lacks_argument, const char *format, ...)
{
    if (opterr && !command->quiet) {
        va_list arguments;
        va_start(arguments, format);
        fprintf(stderr, "%s: ", command->words[0]);
        vfprintf(stderr, format, arguments);
        va_end(arguments);
    }
    optopt = option;
    return lacks_argument && command->quiet ? ':' : '?';
}

static int take_short(const struct command *command)
{
    char letter = *cluster++;
    const char *known = letter == ':' ? NULL : strchr(command->letters, letter);
    bool takes_argument = known && known[1] == ':';
    if (takes_argument && *cluster)
        optarg = cluster;
    if (takes_argument || !*cluster) {
        cluster = NULL;
        optind++;
    }

    if (!known)
        return refuse(command, letter, false, "invalid option -- '%c'\n", letter);
    if (takes_argument && !optarg && known[2] != ':') {
        if (optind >= command->count)
            return refuse(command, letter, true, "option requires an argument -- '%c'\n", letter);
        optarg = command->words[optind++];
    }
    return letter;
}

static int take_long(const struct command *command, const struct option *options, int *position)
{
    char *name = command->words[optind++] + 2;
    size_t length = strcspn(name, "=");
    const struct option *found = NULL;
    int matches = 0;
    for (const struct option *option = options; option->name; option++) {
        if (strncmp(option->name, name, length) != 0)
            continue;
        found = option;
        matches = option->name[length] ? matches + 1 : 1;
        if (!option->name[length])
            break;
    }
    if (!found)
        return refuse(command, 0, false, "unrecognized option '--%s'\n", name);
    if (matches > 1)
        return refuse(command, 0, false, "option '--%s' is ambiguous\n", name);

    if (name[length] == '=') {
        if (found->has_arg == no_argument)
            return refuse(command, found->val, false, "option '--%s' doesn't allow an argument\n",
                          found->name);
        optarg = name + length + 1;
    } else if (found->has_arg == required_argument) {
        if (optind >= command->count)
            return refuse(command, found->val, true, "option '--%s' requires an argument\n",
                          found->name);
        optarg = command->words[optind++];
    }
    if (position)
        *position = (int)(found - options);
    if (found->flag)
        *found->flag = found->val;
    return found->flag ? 0 : found->val;
}

/* Moves the latest option's words in front of the operands that were passed over. */
static void move_operands_back(const struct command *command)
{
    for (; used < optind && used < command->count; used++) {
        char **first = command->words + used - operands;
        char *word = command->words[used];
        if (operands > 0) {
            memmove(first + 1, first, (size_t)operands * sizeof *first);
            *first = word;
        }
    }
}

static bool is_operand(const char *word)
{
    return word[0] != '-' || word[1] == '\0';
}

static int finish(void)
{
    optind -= operands;
    operands = 0;
    used = optind;
    return -1;
}

static int next_option(int count, char *const words[], const char *letters,
                       const struct option *options, int *position)
{
    int order = *letters == '+' || *letters == '-' ? *letters++ : 0;
    struct command command = {count, (char **)words, letters, *letters == ':'};
    if (optind == 0 || optind < used) { /* The program starts over. */
        used = optind = optind ? optind : 1;
        operands = 0;
        cluster = NULL;
    }
    optarg = NULL;
    if (cluster)
        return take_short(&command);

    move_operands_back(&command);
    for (; !order && optind < count && is_operand(words[optind]); used = ++optind)
        operands++;
    if (optind >= count || (order == '+' && is_operand(words[optind])))
        return finish();
    if (is_operand(words[optind])) {
        optarg = words[optind++];
        return 1;
    }
    if (strcmp(words[optind], "--") == 0) {
        optind++;
        move_operands_back(&command);
        return finish();
    }
    if (options && words[optind][1] == '-')
        return take_long(&command, options, position);
    cluster = words[optind] + 1;
    return take_short(&command);
}

ALIAS(getopt_long, next_option);

WEAK int getopt(int count, char *const words[], const char *letters)
{
    return next_option(count, words, letters, NULL, NULL);
}
