/* A command's flags, declared in tables from which both the parser and --help work:
 *
 *     ADD_FLAGS(flags,
 *               {"ROUTES", .text = &path, .help = "the network to measure"},
 *               {"--samples", "N", .integer = &samples, .least = 1, .most = 1000,
 *                .fallback = "100", .help = "networks to draw"});
 *     if (!flags_parse(flags, error))
 *         return status_of(error);
 *
 * Commands share a group of flags by calling one function that adds it. */
#pragma once

#include <stdint.h>

#include "base/error.h"
#include "base/memory.h"

enum { MAX_LIST_ITEMS = 32 };

typedef struct {
    int count;
    const char *items[MAX_LIST_ITEMS];
} TextList;

typedef struct {
    const char *name;        /* "--flag", or for a word without one "OPERAND", or "[OPTIONAL]" */
    const char *placeholder; /* for the value, in --help */
    const char *help;

    /* Exactly one of these says where the value goes, and so what type it has. */
    bool *on; /* takes no value */
    int *integer;
    uint64_t *seed;
    double *real;
    const char **text;
    TextList *list; /* a flag that may be repeated, or a last operand that takes all the rest */
    int *choice;    /* an index into choices */

    double least, most;         /* of an integer or a real, both allowed */
    const char *const *choices; /* ends with NULL */
    const char *fallback; /* as a user would type it; without one the variable is left alone */
    bool preset; /* the variable's present value is the default: a number, a choice or a text */
    bool required;
} Flag;

enum { MAX_FLAGS = 64 };

typedef struct Flags Flags;
struct Flags {
    const char *command, *summary, *example;
    void (*describe)(const Flags *flags); /* answers --help */
    char **words;                         /* what follows the command's name; ends with NULL */
    int count;
    Flag table[MAX_FLAGS];
    bool given[MAX_FLAGS];
};

void flags_add(Flags *flags, const Flag *table, int count);
#define ADD_FLAGS(flags, ...)                                                                      \
    flags_add(flags, (const Flag[]){__VA_ARGS__}, COUNT_OF(((const Flag[]){__VA_ARGS__})))

/* False if the command should stop: on bad usage, or with no error once --help is printed. */
bool flags_parse(Flags *flags, Error *error);

bool flags_given(const Flags *flags, const char *name);

/* Whichever of `names` the word is most likely a slip for, or NULL if none is near. */
const char *nearest_name(const char *word, const char *const *names, int count);

/* Such as "auto, cpu or cuda"; to be freed. */
char *list_choices(const Flag *flag);

static inline bool flag_is_operand(const Flag *flag) {
    return flag->name[0] != '-';
}
