#include "cli/flags.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli/messages.h"

void flags_add(Flags *flags, const Flag *table, int count) {
    assert(flags->count + count <= MAX_FLAGS);
    memcpy(flags->table + flags->count, table, (size_t)count * sizeof *table);
    flags->count += count;
}

static int find_flag(const Flags *flags, const char *name) {
    for (int i = 0; i < flags->count; i++)
        if (strcmp(flags->table[i].name, name) == 0)
            return i;
    return -1;
}

bool flags_given(const Flags *flags, const char *name) {
    int at = find_flag(flags, name);
    assert(at >= 0);
    return flags->given[at];
}

static int edit_distance(const char *a, const char *b) {
    int length = (int)strlen(b), *row = NEW(int, length + 1);
    for (int j = 0; j <= length; j++)
        row[j] = j;
    for (; *a; a++) {
        int diagonal = row[0]++;
        for (int j = 1; j <= length; j++) {
            int replace = diagonal + (*a != b[j - 1]);
            diagonal = row[j];
            row[j] = min_int(replace, 1 + min_int(row[j], row[j - 1]));
        }
    }
    int distance = row[length];
    free(row);
    return distance;
}

const char *nearest_name(const char *word, const char *const *names, int count) {
    const char *nearest = NULL;
    int least = 3;
    for (int i = 0; i < count; i++) {
        bool shortened = strlen(word) > 3 && strncmp(word, names[i], strlen(word)) == 0;
        int distance = shortened ? 1 : edit_distance(word, names[i]);
        if (distance < least) {
            least = distance;
            nearest = names[i];
        }
    }
    return nearest;
}

/* The strto* functions also take spaces, hexadecimal and "nan", which no one means here. */
static bool made_of(const char *text, const char *characters) {
    return *text && text[strspn(text, characters)] == '\0';
}

static bool set_number(const Flag *flag, const char *value, Error *error) {
    char *end;
    double number = strtod(value, &end);
    if (!made_of(value, flag->integer ? "+-0123456789" : "+-0123456789.eE") || *end ||
        number < flag->least || number > flag->most)
        return fail_input(error, "%s takes a %s from %.10g to %.10g, not '%s'", flag->name,
                          flag->integer ? "whole number" : "number", flag->least, flag->most,
                          value);
    if (flag->integer)
        *flag->integer = (int)number;
    else
        *flag->real = number;
    return true;
}

/* Seeds stop at 2^63 - 1 so that JSON output can hold them. */
static bool set_seed(const Flag *flag, const char *value, Error *error) {
    errno = 0;
    *flag->seed = (uint64_t)strtoll(value, NULL, 10);
    if (made_of(value, "0123456789") && errno == 0)
        return true;
    return fail_input(error, "%s takes a whole number from 0 to 2^63 - 1, not '%s'", flag->name,
                      value);
}

char *list_choices(const Flag *flag) {
    char *list = format_text("%s", flag->choices[0]);
    for (const char *const *choice = flag->choices + 1; *choice; choice++) {
        char *longer = format_text("%s%s%s", list, choice[1] ? ", " : " or ", *choice);
        free(list);
        list = longer;
    }
    return list;
}

static bool set_choice(const Flag *flag, const char *value, Error *error) {
    for (int i = 0; flag->choices[i]; i++)
        if (strcmp(flag->choices[i], value) == 0) {
            *flag->choice = i;
            return true;
        }
    char *choices = list_choices(flag);
    fail_input(error, "%s takes %s, not '%s'", flag->name, choices, value);
    free(choices);
    return false;
}

static bool set_value(const Flag *flag, const char *value, Error *error) {
    if (!*value)
        return fail_input(error, "%s cannot be empty", flag->name);
    if (flag->integer || flag->real)
        return set_number(flag, value, error);
    if (flag->seed)
        return set_seed(flag, value, error);
    if (flag->choice)
        return set_choice(flag, value, error);
    if (flag->list && flag->list->count == MAX_LIST_ITEMS)
        return fail_input(error, "%s takes at most %d", flag->name, MAX_LIST_ITEMS);
    *(flag->list ? &flag->list->items[flag->list->count++] : flag->text) = value;
    return true;
}

static bool fail_unknown(const Flags *flags, const char *name, Error *error) {
    const char *names[MAX_FLAGS];
    for (int i = 0; i < flags->count; i++)
        names[i] = flags->table[i].name;
    const char *near = nearest_name(name, names, flags->count);
    if (near)
        return fail_input(error, "%s has no flag %s; did you mean %s?", flags->command, name, near);
    return fail_input(error, "%s has no flag %s; see 'routeloom %s --help'", flags->command, name,
                      flags->command);
}

/* Takes the flag at *word, and moves on to its value if that is a word of its own. A flag given
 * twice keeps its last value, so a script can override what it was handed. */
static bool take_flag(Flags *flags, char ***word, Error *error) {
    const char *equals = strchr(**word, '=');
    char *name = format_text("%.*s", (int)strcspn(**word, "="), **word);
    int at = find_flag(flags, name);
    if (at < 0)
        fail_unknown(flags, name, error);
    free(name);
    if (at < 0)
        return false;

    const Flag *flag = &flags->table[at];
    flags->given[at] = true;
    if (flag->on) {
        *flag->on = true;
        return !equals || fail_input(error, "%s takes no value", flag->name);
    }
    const char *value = equals ? equals + 1 : *++*word;
    if (!value || (!equals && strncmp(value, "--", 2) == 0))
        return fail_input(error, "%s needs a value", flag->name);
    return set_value(flag, value, error);
}

static bool take_operand(Flags *flags, const char *word, Error *error) {
    for (int i = 0; i < flags->count; i++)
        if (flag_is_operand(&flags->table[i]) && (!flags->given[i] || flags->table[i].list)) {
            flags->given[i] = true;
            return set_value(&flags->table[i], word, error);
        }
    return fail_input(error, "unexpected '%s'; see 'routeloom %s --help'", word, flags->command);
}

static bool fill_in_the_rest(const Flags *flags, Error *error) {
    for (int i = 0; i < flags->count; i++) {
        const Flag *flag = &flags->table[i];
        if (flags->given[i])
            continue;
        if (flag->required || (flag_is_operand(flag) && flag->name[0] != '['))
            return fail_input(error, "%s needs %s, as in: %s", flags->command, flag->name,
                              flags->example);
        if (flag->fallback && !set_value(flag, flag->fallback, error))
            return false;
    }
    return true;
}

static bool asks_for_help(char **word) {
    for (; *word && strcmp(*word, "--") != 0; word++)
        if (strcmp(*word, "--help") == 0 || strcmp(*word, "-h") == 0)
            return true;
    return false;
}

bool flags_parse(Flags *flags, Error *error) {
    if (asks_for_help(flags->words)) {
        flags->describe(flags);
        *error = (Error){0};
        return false;
    }
    const char *names[MAX_FLAGS];
    for (int i = 0; i < flags->count; i++)
        names[i] = flags->table[i].name;
    messages_set_command(names, flags->count, flags->words);

    bool only_operands = false;
    for (char **word = flags->words; *word; word++) {
        bool dashed = !only_operands && (*word)[0] == '-' && (*word)[1];
        if (dashed && strcmp(*word, "--") == 0)
            only_operands = true;
        else if (dashed ? !take_flag(flags, &word, error) : !take_operand(flags, *word, error))
            return false;
    }
    return fill_in_the_rest(flags, error);
}
