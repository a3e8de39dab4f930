/* The reader under every table and list that we load. It goes through a file a row at a time,
 * knows the line that it is on, and skips empty rows. */
#pragma once

#include "datasets/formats/columns.h"

enum {
    MAX_ROW_BYTES = 1 << 20,
    MAX_TITLE_LINES = 20, /* above the header */
    MAX_COLUMNS = 24,     /* that a reader asks for; a file may have any number more */
};

#define TABLE_SEPARATORS ",;\t| "

typedef struct {
    const char *path;
    long line; /* where the current row begins */
    Row row;
    bool failed;  /* tells an error from the end of the file */
    Notes *notes; /* for columns that are nearly those asked for; may be NULL */

    char *text;
    const char *next; /* what is still to be read */
    long next_line;
    char separator;
    int width;               /* of the header; 0 without one */
    int places[MAX_COLUMNS]; /* of the columns asked for; -1 if absent */
    bool marks_known, has_decimal_point, has_decimal_comma;
    bool noted_groups, noted_ids; /* each gets one note for the whole table */
} Table;

/* Follow with table_close, even on failure. `path` must outlive the table. */
bool table_open(Table *table, const char *path, Notes *notes, Error *error);
void table_close(Table *table);

/* On what text_decode returned, which the table takes over. */
Table table_of_text(char *text, const char *path);

/* One of these two comes first, to settle the separator and pass any title: it finds the header
 * that names these columns, or the first row of numbers in a table without a header. */
bool table_find_header(Table *table, const Column *columns, int count, Error *error);
bool table_find_numbers(Table *table, Error *error);

/* Back to the top, forgetting any header. */
void table_rewind(Table *table);

/* Moves to the next row. False at the end, and on an error, which sets `failed`. */
bool table_next(Table *table, Error *error);

/* The same below a header, but it takes a quote that is out of place as text, and says so in
 * `mended`. After a failure, the next call goes on with the next row. */
bool table_next_mending(Table *table, bool *mended, Error *error);

/* The same for a list whose lines the caller splits. The line has no closing NUL. */
bool table_next_line(Table *table, const char **line, size_t *length, Error *error);

/* Hands each row that is left to `read`, until that fails. */
typedef bool ReadRow(void *context, Table *table, Error *error);
bool table_each(Table *table, ReadRow *read, void *context, Error *error);

/* `column` is an index into those asked for, or without a header a place in the row. */
const char *table_text(const Table *table, int column);

/* A finite number, with a decimal point or comma. `what` names it in the error. */
bool table_number(Table *table, int column, const char *what, double *number, Error *error);

/* The same for a count, which may have thousands separators if the file shows them to be that. */
bool table_count(Table *table, int column, const char *what, double *number, Error *error);

/* Whether the row is one of sums, as a spreadsheet puts below the data. If so, it gets a note. */
bool table_skip_totals(const Table *table);

static inline bool table_has(const Table *table, int column) {
    return table->places[column] >= 0;
}

/* An input error at the current row. */
#define table_fail(table, error, ...) fail_at(error, (table)->path, (table)->line, __VA_ARGS__)
