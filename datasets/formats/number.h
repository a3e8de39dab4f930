/* Decimal numbers as people write them in tables. */
#pragma once

#include <stdbool.h>

typedef struct {
    double value;   /* with the mark taken as a decimal one */
    char mark;      /* '.', ',' or 0 for none */
    bool may_group; /* the mark could separate thousands instead, as in 1,234 */
} Number;

/* Takes a sign, digits with at most one mark, and an exponent; nothing else. */
bool number_parse(const char *text, Number *number);

/* "Inf" or "Infinity", in any case. */
bool is_infinity(const char *text);

/* A cell of a matrix that is empty, a dash, or a word such as NA. */
bool is_no_value(const char *text);

/* A number whose digits are in groups of three, with points, commas, spaces or apostrophes between,
 * and perhaps decimals after another mark. */
bool number_parse_grouped(const char *text, double *value);

/* Whether a mark in a column of counts separates thousands, as in 800, 1.200 and 2.400. Start from
 * all zeros, and show it every number with the same `mark`. */
typedef struct {
    long small, large; /* numbers that may be grouped: under 100 thousand, and the rest */
    bool whole;        /* one is above 0 and has no mark */
    bool ungrouped;    /* in one, the mark must be decimal */
} Grouping;

void grouping_see(Grouping *grouping, char mark, const char *text);

static inline bool grouping_is_possible(Grouping grouping) {
    return !grouping.ungrouped && grouping.small + grouping.large > 0;
}

static inline bool grouping_is_likely(Grouping grouping) {
    return !grouping.ungrouped && grouping.small > grouping.large;
}

/* Text that reads back as exactly the same value, and is short where it can be. */
const char *number_format(double value, char buffer[static 32]);
