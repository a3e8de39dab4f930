/* What an import kept, merged and dropped, for the user to be told. */
#pragma once

#include "datasets/formats/table.h"
#include "datasets/import/list.h"

typedef enum { KEPT, MERGED, ADDED, CHANGED, DROPPED, FATES } Fate;

typedef struct {
    Fate fate;
    const char *what; /* in the plural; a literal */
    long count;
    double trips; /* affected */
    char *first;  /* "path:line" of the first, for rows that deserve a warning */
    char *cause;  /* of that one; may be NULL */
} Tally;

/* All zeros is empty. */
typedef struct {
    LIST(Tally) tallies;
    LIST(char *) remarks;  /* sentences on what was chosen or assumed */
    LIST(char *) warnings; /* on data that cannot be right, and what was done about it */
    double trips;          /* all that were read or modelled, of which shares are taken */
} Summary;

/* Adds to the tally of `what`. */
void tally(Summary *summary, Fate fate, const char *what, long count, double trips);

/* Drops the table's current row, with a warning. Returns true, for a reader to go on. */
bool skip_row(Summary *summary, const Table *table, const char *what, double trips);

/* The same, and says what is wrong with the row. */
bool skip_row_for(Summary *summary, const Table *table, const char *what, double trips,
                  const char *cause);

void warning(Summary *summary, const char *format, ...) PRINTF_LIKE(2);

/* Adds one to the tally of `what`. The first few of each tally get the warning. */
void tally_and_warn(Summary *summary, Fate fate, const char *what, const char *format, ...)
    PRINTF_LIKE(4);

void remark(Summary *summary, const char *format, ...) PRINTF_LIKE(2);
void summary_free(Summary *summary);
