/* One row of text, split into fields by the rules of CSV with any separator. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* All zeros is ready for use. The fields last until the next split. */
typedef struct {
    int count;
    char **fields; /* without their quotes or the blanks around them */
    char *storage;
    size_t used, room;
} Row;

/* The separator ' ' stands for any run of spaces and tabs. False if a quote is out of place. */
bool row_split(Row *row, const char *text, size_t length, char separator);
void row_free(Row *row);

/* For a row that row_split refused. With `quoting`, a field that begins with a quote ends at the
 * next quote before a separator. Without it, every separator ends a field. */
void row_split_loosely(Row *row, const char *text, size_t length, char separator, bool quoting);

/* Forgets the empty fields at the end. */
void row_trim(Row *row);

/* Empty if the row has no such field. */
static inline const char *row_field(const Row *row, int at) {
    return at >= 0 && at < row->count ? row->fields[at] : "";
}
