#include "datasets/formats/demand_matrix.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "datasets/formats/cell.h"
#include "datasets/formats/number.h"

enum { TOTALS = -1 };

typedef struct {
    CityBuilder *builder;
    const StopIndex *index;
    Table *table;
    int width;       /* of a row, with its label */
    int *stop_at;    /* [width]: the stop of each column but the first, or TOTALS */
    bool *in_header; /* [stops] */
    long *row_line;  /* [stops]; 0 until the stop's row is read */
} Matrix;

static int stop_in(const StopIndex *index, const Row *row, int at) {
    return stop_index_find(index, cell_text(row_field(row, at)));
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

static int next_width(const Table *table) {
    Table scout = *table;
    scout.row = (Row){0};
    int width = next_row(&scout, &(Error){0}) ? scout.row.count : 0;
    if (width > table->row.count && !*scout.row.fields[table->row.count])
        width = 0; /* only padding makes it wider */
    row_free(&scout.row);
    return width;
}

/* Most is enough, so that a mistyped id is reported as one. Some programs write no corner cell,
 * and then only the wider row below tells the labels from a row of data. */
static bool is_labels(const Table *table, const StopIndex *index) {
    const Row *row = &table->row;
    int known = 0;
    for (int at = 0; at < row->count; at++)
        known += stop_in(index, row, at) >= 0;
    if (known < 2 || 2 * known < row->count)
        return false;
    if (stop_in(index, row, 0) >= 0)
        return next_width(table) == row->count + 1;
    return !number_parse(row->fields[0], &(Number){0});
}

bool find_matrix_labels(Table *table, const StopIndex *index) {
    const char *text;
    size_t length;
    table_rewind(table);
    for (int i = 0; i <= MAX_TITLE_LINES && table_next_line(table, &text, &length, &(Error){0});
         i++)
        for (const char *separator = TABLE_SEPARATORS; *separator; separator++) {
            table->separator = *separator;
            if (!row_split(&table->row, text, length, *separator))
                continue;
            row_trim(&table->row);
            if (is_labels(table, index))
                return true;
        }
    return false;
}

/* Pivot tables add a row and a column of sums. */
static bool take_label(const Matrix *matrix, int at, int *stop, Error *error) {
    static const char *const totals[] = {"total", "totals", "grand total", "sum", "all"};
    const char *label = row_field(&matrix->table->row, at);
    *stop = stop_in(matrix->index, &matrix->table->row, at);
    if (*stop >= 0)
        return true;
    *stop = TOTALS;
    for (int i = 0; i < COUNT_OF(totals); i++)
        if (strcasecmp(label, totals[i]) == 0)
            return true;
    if (!*label)
        return table_fail(matrix->table, error, "a stop's id is missing in column %d", at + 1);
    return table_fail(matrix->table, error, "unknown stop '%.200s': the nodes file has no such id",
                      label);
}

/* A corner such as "to" or "destination \ origin" says that the rows are the destinations. */
static bool check_corner(const Table *table, Error *error) {
    const char *corner = table->row.fields[0];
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
    int cornerless = matrix->width - table->row.count;
    if (!cornerless && !check_corner(table, error))
        return false;
    for (int column = 1; column < matrix->width; column++) {
        int *stop = &matrix->stop_at[column];
        if (!take_label(matrix, column - cornerless, stop, error))
            return false;
        if (*stop == TOTALS)
            continue;
        if (matrix->in_header[*stop])
            return table_fail(table, error, "the matrix has two columns for stop '%s'",
                              table->row.fields[column - cornerless]);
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
    if (!matrix->in_header[from])
        return table_fail(table, error, "the matrix is not square: stop '%s' has no column", id);
    return !matrix->row_line[from] ||
           table_fail(table, error, "line %ld is already the row of stop '%s'",
                      matrix->row_line[from], id);
}

static bool read_row(Matrix *matrix, Error *error) {
    Table *table = matrix->table;
    int from;
    if (!take_label(matrix, 0, &from, error))
        return false;
    if (from == TOTALS)
        return true;
    if (!check_row(matrix, from, error))
        return false;
    matrix->row_line[from] = table->line;
    for (int column = 1; column < matrix->width; column++) {
        const char *cell = table->row.fields[column];
        int to = matrix->stop_at[column];
        bool blank = !*cell || strcmp(cell, "-") == 0;
        if (to != TOTALS && !blank &&
            !builder_add_demand(matrix->builder, table, column, from, to, error))
            return false;
    }
    return true;
}

static bool check_square(const Matrix *matrix, long header_line, Error *error) {
    const City *city = matrix->builder->city;
    char id[16];
    for (int stop = 0; stop < city->stops; stop++)
        if (matrix->in_header[stop] && !matrix->row_line[stop])
            return fail_at(error, matrix->table->path, header_line,
                           "the matrix is not square: stop '%s' has no row",
                           city_stop_id(city, stop, id));
    return true;
}

bool read_demand_matrix(CityBuilder *builder, const StopIndex *index, Table *table, Error *error) {
    int stops = builder->city->stops,
        width = table->row.count + (stop_in(index, &table->row, 0) >= 0);
    long header_line = table->line;
    Matrix matrix = {builder,          index,           table, width, NEW(int, width),
                     NEW(bool, stops), NEW(long, stops)};
    bool ok = read_labels(&matrix, error);
    while (ok && next_row(table, error))
        ok = read_row(&matrix, error);
    ok = ok && !table->failed && check_square(&matrix, header_line, error);
    free(matrix.stop_at);
    free(matrix.in_header);
    free(matrix.row_line);
    return ok;
}
