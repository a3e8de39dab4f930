#include "datasets/formats/matrix.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "datasets/formats/cell.h"
#include "datasets/formats/number.h"

enum { UNKNOWN = -1, TOTALS = -2 };

typedef struct {
    const MatrixReader *reader;
    Table *table;
    Row labels;
    int cornerless;  /* 1 if the labels begin with an id, else 0 */
    int width;       /* of a row, with its label */
    int *stop_at;    /* [width]: the stop of each column but the first, UNKNOWN or TOTALS */
    bool *in_header; /* [stops] */
    long *row_line;  /* [stops]; 0 until the stop's row is read */
} Matrix;

static int stop_in(const MatrixReader *reader, const Row *row, int at) {
    return reader->find(reader->context, cell_text(row_field(row, at)));
}

/* Unlike table_next this keeps empty cells at the end, which tell a full row from a cut one. */
static bool next_row(Table *table, Error *error) {
    const char *text;
    size_t length;
    if (!table_next_line(table, &text, &length, error))
        return false;
    table->failed = !row_split(&table->row, text, length, table->separator);
    return !table->failed || table_fail(table, error, "a quote (\") is out of place");
}

/* What the next row shows of the current one. */
typedef struct {
    bool wider;    /* by one cell, so that the current one lacks a corner */
    bool labelled; /* it begins with one of the current one's cells */
} Below;

static Below look_below(const Table *table) {
    const Row *row = &table->row;
    Table scout = *table;
    scout.row = (Row){0};
    Below below = {0};
    if (next_row(&scout, &(Error){0}) && scout.row.count >= row->count) {
        /* Padding may make it wider too. */
        below.wider = scout.row.count == row->count + 1 && *scout.row.fields[row->count];
        for (int at = !below.wider; at < row->count; at++)
            below.labelled |= *row->fields[at] && strcmp(row->fields[at], scout.row.fields[0]) == 0;
    }
    row_free(&scout.row);
    return below;
}

/* Most is enough, so that a mistyped id is reported as one. Some programs write no corner cell,
 * and then only the wider row below tells the labels from a row of data. */
static bool is_labels(const Table *table, const MatrixReader *reader) {
    const Row *row = &table->row;
    int known = 0;
    for (int at = 0; at < row->count; at++)
        known += stop_in(reader, row, at) >= 0;
    if (known < 2 || (!reader->loose && 2 * known < row->count))
        return false;
    Below below = look_below(table);
    if (reader->loose && !below.labelled)
        return false;
    if (stop_in(reader, row, 0) >= 0)
        return below.wider;
    return !number_parse(row->fields[0], &(Number){0}) || (reader->loose && below.wider);
}

/* A symmetric matrix without labels also repeats its first row down the side, but from a number. */
static bool is_own_labels(const Table *table, const MatrixReader *unused) {
    const char *corner = row_field(&table->row, 0);
    Below below = table->row.count >= 2 ? look_below(table) : (Below){0};
    if (!below.labelled || below.wider)
        return below.labelled;
    for (int at = 1; at < table->row.count; at++)
        if (is_no_value(table->row.fields[at]) || is_infinity(table->row.fields[at]))
            return false;
    return table->row.count > 2 && !number_parse(corner, &(Number){0}) && !is_infinity(corner) &&
           !(*corner && is_no_value(corner));
}

static bool find_row(Table *table, bool (*fits)(const Table *, const MatrixReader *),
                     const MatrixReader *reader) {
    const char *text;
    size_t length;
    table_rewind(table);
    for (int i = 0; i <= MAX_TITLE_LINES && table_next_line(table, &text, &length, &(Error){0});
         i++) {
        bool data = false;
        for (const char *separator = TABLE_SEPARATORS; *separator; separator++) {
            table->separator = *separator;
            if (!row_split(&table->row, text, length, *separator))
                continue;
            row_trim(&table->row);
            if (fits(table, reader))
                return true;
            data |= table->row.count > 1 && number_parse(table->row.fields[0], &(Number){0}) &&
                    (number_parse(table->row.fields[1], &(Number){0}) ||
                     is_infinity(table->row.fields[1]) || is_no_value(table->row.fields[1]));
        }
        if (data && !reader)
            break;
    }
    table_rewind(table);
    return false;
}

bool find_matrix_labels(Table *table, const MatrixReader *reader) {
    return find_row(table, is_labels, reader);
}

bool find_own_labels(Table *table, int *first) {
    bool found = find_row(table, is_own_labels, NULL);
    *first = found && !look_below(table).wider;
    return found;
}

static bool take_label(const Matrix *matrix, const Row *row, int at, int *stop, Error *error) {
    const char *label = row_field(row, at);
    *stop = stop_in(matrix->reader, row, at);
    if (*stop < 0 && is_total_label(label))
        *stop = TOTALS;
    if (*stop != UNKNOWN)
        return true;
    if (!*label)
        return table_fail(matrix->table, error, "a stop's id is missing in column %d", at + 1);
    return matrix->reader->loose ||
           table_fail(matrix->table, error, "unknown stop '%.200s': the city has no such id",
                      label);
}

/* A corner such as "to" or "destination \ origin" says that the rows are the destinations. */
static bool check_corner(const Table *table, const char *corner, Error *error) {
    size_t word = strcspn(corner, " \\/_");
    if ((word == 2 && strncasecmp(corner, "to", 2) == 0) || strncasecmp(corner, "dest", 4) == 0)
        return table_fail(table, error,
                          "the corner '%.60s' suggests a row for each destination; give a row for "
                          "each origin, and write 'from' in the corner",
                          corner);
    return true;
}

static bool read_labels(Matrix *matrix, Error *error) {
    const Table *table = matrix->table;
    int cornerless = matrix->cornerless;
    if (!cornerless && !check_corner(table, matrix->labels.fields[0], error))
        return false;
    for (int column = 1; column < matrix->width; column++) {
        int *stop = &matrix->stop_at[column];
        if (!take_label(matrix, &matrix->labels, column - cornerless, stop, error))
            return false;
        if (*stop < 0 || matrix->reader->loose)
            continue;
        if (matrix->in_header[*stop])
            return table_fail(table, error, "the matrix has two columns for stop '%s'",
                              matrix->labels.fields[column - cornerless]);
        matrix->in_header[*stop] = true;
    }
    return true;
}

static bool check_row(const Matrix *matrix, int from, Error *error) {
    Table *table = matrix->table;
    const char *id = table->row.fields[0];
    if (table->row.count > matrix->width) {
        row_trim(&table->row);
        table->row.count = max_int(table->row.count, matrix->width);
    }
    if (table->row.count != matrix->width)
        return table_fail(table, error,
                          "the row has %d cells after its id, but there are %d columns",
                          table->row.count - 1, matrix->width - 1);
    if (matrix->reader->loose)
        return true;
    if (!matrix->in_header[from])
        return table_fail(table, error, "the matrix is not square: stop '%s' has no column", id);
    return !matrix->row_line[from] ||
           table_fail(table, error, "line %ld is already the row of stop '%s'",
                      matrix->row_line[from], id);
}

static bool read_row(Matrix *matrix, Error *error) {
    Table *table = matrix->table;
    int from;
    if (!take_label(matrix, &table->row, 0, &from, error))
        return false;
    if (from == TOTALS)
        return true;
    if (!check_row(matrix, from, error))
        return false;
    if (from >= 0)
        matrix->row_line[from] = table->line;
    for (int column = 1; column < matrix->width; column++) {
        MatrixCell cell = {column, from, matrix->stop_at[column], cell_text(table->row.fields[0]),
                           cell_text(matrix->labels.fields[column - matrix->cornerless])};
        if (cell.to != TOTALS && !is_no_value(table->row.fields[column]) &&
            !matrix->reader->add(matrix->reader->context, table, cell, error))
            return false;
    }
    return true;
}

static bool check_square(const Matrix *matrix, long header_line, Error *error) {
    for (int column = 1; column < matrix->width && !matrix->reader->loose; column++)
        if (matrix->stop_at[column] >= 0 && !matrix->row_line[matrix->stop_at[column]])
            return fail_at(error, matrix->table->path, header_line,
                           "the matrix is not square: stop '%s' has no row",
                           matrix->labels.fields[column - matrix->cornerless]);
    return true;
}

bool read_matrix_cells(Table *table, const MatrixReader *reader, Error *error) {
    int cornerless = reader->loose ? look_below(table).wider : stop_in(reader, &table->row, 0) >= 0;
    int width = table->row.count + cornerless;
    long header_line = table->line;
    Matrix matrix = {.reader = reader,
                     .table = table,
                     .labels = table->row,
                     .cornerless = cornerless,
                     .width = width,
                     .stop_at = NEW(int, width),
                     .in_header = NEW(bool, reader->count),
                     .row_line = NEW(long, reader->count)};
    table->row = (Row){0};
    bool ok = read_labels(&matrix, error);
    while (ok && next_row(table, error))
        ok = read_row(&matrix, error);
    ok = ok && !table->failed && check_square(&matrix, header_line, error);
    row_free(&matrix.labels);
    free(matrix.stop_at);
    free(matrix.in_header);
    free(matrix.row_line);
    return ok;
}
