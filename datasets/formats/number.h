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

/* Text that reads back as exactly the same value, and is short where it can be. */
const char *number_format(double value, char buffer[static 32]);
