/* Finds columns in a header by their names. */
#pragma once

#include "datasets/formats/notes.h"
#include "datasets/formats/row.h"

typedef struct {
    const char *names; /* "usual other ...", matched in any case and whatever the punctuation */
    bool optional;
} Column;

/* The first place from `from` with the earliest of a Column's `names` that the row has, or -1. */
int find_column(const Row *row, const char *names, int from);

/* A name that a user gave, as a Column's names are written. To be freed. */
char *column_name(const char *given);

typedef struct {
    const Row *row;
    const Column *columns;
    int count;
    const int *places; /* of each in the row; -1 if absent */
} Header;

/* A field that is not read and may be meant as that absent column, such as "terminals" or
 * "terminal (1=yes)" for "terminal". NULL if there is none. */
const char *near_column(Header header, int column);

/* A note for each absent column that has such a field. */
void note_near_columns(Header header, Notes *notes, const char *path, long line);

/* Spreadsheets add a row, and pivot tables a column, of sums. */
bool is_total_label(const char *label);
