#include "cli/help.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { HELP_COLUMN = 30, PAGE_WIDTH = 80 };

char *list_choices(const Flag *flag) {
    char *list = format_text("%s", flag->choices[0]);
    for (const char *const *choice = flag->choices + 1; *choice; choice++) {
        char *longer = format_text("%s%s%s", list, choice[1] ? ", " : " or ", *choice);
        free(list);
        list = longer;
    }
    return list;
}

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

char *flag_help(const Flag *flag) {
    char *choices = flag->choice ? list_choices(flag) : NULL;
    char *help = format_text("%s%s%s", flag->help, choices ? ": " : "", choices ? choices : "");
    free(choices);
    if (!flag->fallback)
        return help;
    char *longer = format_text("%s (default %s)", help, flag->fallback);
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
