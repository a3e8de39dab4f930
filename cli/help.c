#include "cli/help.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { HELP_COLUMN = 30, PAGE_WIDTH = 80 };

/* Continues a line that has reached `column`. */
static void print_wrapped(int column, const char *text) {
    while (*text) {
        int length = (int)strcspn(text, " ");
        if (column + 1 + length > PAGE_WIDTH) {
            putchar('\n');
            column = 0;
        }
        column += printf("%*s%.*s", max_int(1, HELP_COLUMN - column), "", length, text);
        text += length + strspn(text + length, " ");
    }
}

static int print_name(const Flag *flag) {
    return flag->placeholder ? printf(" %s %s", flag->name, flag->placeholder)
                             : printf(" %s", flag->name);
}

/* As a user would type it, to be freed; NULL if there is none. */
static char *default_of(const Flag *flag) {
    if (!flag->preset)
        return flag->fallback ? format_text("%s", flag->fallback) : NULL;
    if (flag->seed)
        return format_text("%" PRIu64, *flag->seed);
    if (flag->integer || flag->real)
        return format_text("%.10g", flag->integer ? *flag->integer : *flag->real);
    return format_text("%s", flag->choice ? flag->choices[*flag->choice] : *flag->text);
}

char *flag_help(const Flag *flag) {
    char *choices = flag->choice ? list_choices(flag) : NULL;
    char *help = format_text("%s%s%s", flag->help, choices ? ": " : "", choices ? choices : "");
    free(choices);
    char *usual = default_of(flag);
    if (!usual)
        return help;
    char *longer = format_text("%s (default %s)", help, usual);
    free(usual);
    free(help);
    return longer;
}

static void print_flag(const Flag *flag) {
    char *help = flag_help(flag);
    putchar(' ');
    print_wrapped(1 + print_name(flag), help);
    putchar('\n');
    free(help);
}

void print_help(const Flags *flags) {
    const Flag *end = flags->table + flags->count;
    printf("Usage: routeloom %s", flags->command);
    for (const Flag *flag = flags->table; flag < end; flag++)
        if (flag_is_operand(flag) || flag->required)
            print_name(flag);
    printf(" [flags]\n\n%s.\n\n", flags->summary);
    for (const Flag *flag = flags->table; flag < end; flag++)
        if (flag_is_operand(flag))
            print_flag(flag);
    for (const Flag *flag = flags->table; flag < end; flag++)
        if (!flag_is_operand(flag))
            print_flag(flag);
    printf("\nExample:\n  %s\n", flags->example);
}
