#include <math.h>

#include "base/memory.h"
#include "datasets/formats/cell.h"
#include "datasets/formats/city_layouts.h"
#include "datasets/formats/matrix.h"
#include "datasets/formats/number.h"

typedef struct {
    CityBuilder *builder;
    const StopIndex *index;
    double no_link; /* the large number that stands for one, or NAN */
} Reader;

/* Moves to the row of a stop. */
static bool next_row(Table *table, int stop, int stops, int width, Error *error) {
    if (!table_next(table, error))
        return !table->failed &&
               fail_at(error, table->path, 0, "there are %d rows for %d stops", stop, stops);
    return table->row.count == width ||
           table_fail(table, error, "the row has %d numbers, not %d", table->row.count, width);
}

static bool check_end(Table *table, int stops, Error *error) {
    if (table_next(table, error))
        return table_fail(table, error, "there are more rows than the %d stops", stops);
    return !table->failed;
}

/* The first matrix to be read gives the number of stops, by the width of its first row. */
static bool begin_city(CityBuilder *builder, const Table *table, Error *error) {
    Table scout = *table;
    scout.row = (Row){0};
    bool ok = table_next(&scout, error);
    if (ok && scout.row.count > MAX_CITY_STOPS)
        ok = table_fail(&scout, error, "there are more stops than the limit of %d", MAX_CITY_STOPS);
    if (ok)
        builder_begin(builder, scout.row.count);
    row_free(&scout.row);
    return ok;
}

static bool begin_labelled_city(CityBuilder *builder, const Table *table, int first, Error *error) {
    const Row *row = &table->row;
    int stops = row->count - first - is_total_label(row->fields[row->count - 1]);
    if (stops > MAX_CITY_STOPS)
        return table_fail(table, error, "there are more stops than the limit of %d",
                          MAX_CITY_STOPS);
    for (int stop = 0; stop < stops; stop++)
        if (id_fault(cell_text(row->fields[first + stop])))
            return table_fail(table, error, "%s", id_fault(cell_text(row->fields[first + stop])));
    builder_begin(builder, stops);
    builder->city->ids = NEW(char *, stops);
    for (int stop = 0; stop < stops; stop++)
        builder->city->ids[stop] = format_text("%s", cell_text(row->fields[first + stop]));
    return true;
}

static int find_stop(void *reader, const char *id) {
    return stop_index_find(((Reader *)reader)->index, id);
}

static bool add_link(void *context, Table *table, MatrixCell cell, Error *error) {
    const Reader *reader = context;
    const City *city = reader->builder->city;
    const char *text = table_text(table, cell.column);
    Number number;
    if (is_infinity(text) || (number_parse(text, &number) && number.value == reader->no_link))
        return true;
    if (!builder_add_link(reader->builder, table, cell.column, cell.from, cell.to, error))
        return false;
    /* Some matrices have 0 where there is no link. */
    char from[16], to[16];
    return city->link[city_at(city, cell.from, cell.to)] != 0 ||
           table_fail(table, error,
                      "the travel time from %s to %s is 0; write Inf for no link, or a small time",
                      city_stop_id(city, cell.from, from), city_stop_id(city, cell.to, to));
}

static bool add_demand(void *reader, Table *table, MatrixCell cell, Error *error) {
    return builder_add_demand(((Reader *)reader)->builder, table, cell.column, cell.from, cell.to,
                              error);
}

static bool read_plain_cells(Table *table, const MatrixReader *reader, Error *error) {
    for (int from = 0; from < reader->count; from++) {
        if (!next_row(table, from, reader->count, reader->count, error))
            return false;
        for (int to = 0; to < reader->count; to++)
            if (!is_no_value(table_text(table, to)) &&
                !reader->add(reader->context, table,
                             (MatrixCell){.column = to, .from = from, .to = to}, error))
                return false;
    }
    return check_end(table, reader->count, error);
}

/* The largest number of the rows to come, if it is far above the rest and is one such as 9999 or
 * 10000, or too large for a link. NAN if there is none. */
static double find_no_link(const Table *table, int first) {
    Table scout = *table;
    scout.row = (Row){0};
    double largest = 0, next = 0;
    while (table_next(&scout, &(Error){0}))
        for (int at = first; at < scout.row.count; at++) {
            Number number;
            if (!number_parse(scout.row.fields[at], &number) || number.value == largest)
                continue;
            next = fmax(next, fmin(largest, number.value));
            largest = fmax(largest, number.value);
        }
    row_free(&scout.row);
    bool made_up =
        largest == 999 || largest == 1000 || largest == 9999 || largest >= MAX_LINK_MINUTES;
    return made_up && next > 0 && largest >= 5 * next ? largest : NAN;
}

static bool read_times(CityBuilder *builder, StopIndex *index, Table *table, Error *error) {
    int first;
    bool labelled = find_own_labels(table, &first);
    if (!(labelled ? begin_labelled_city(builder, table, first, error)
                   : table_find_numbers(table, error) && begin_city(builder, table, error)))
        return false;
    int twin = stop_index_build(index, builder->city);
    if (twin >= 0)
        return table_fail(table, error, "the matrix has two columns for stop '%s'",
                          builder->city->ids[twin]);
    Reader reader = {builder, index, find_no_link(table, labelled)};
    if (!isnan(reader.no_link))
        note_at(builder->notes, table->path, 0, "took %g to mean that there is no link",
                reader.no_link);
    MatrixReader cells = {find_stop, add_link, &reader, builder->city->stops, false};
    return (labelled ? read_matrix_cells : read_plain_cells)(table, &cells, error);
}

bool read_labelled_demand(CityBuilder *builder, const StopIndex *index, Table *table,
                          const Error *otherwise, Error *error) {
    MatrixReader cells = {find_stop, add_demand, &(Reader){builder, index, NAN},
                          builder->city->stops, false};
    if (find_matrix_labels(table, &cells))
        return read_matrix_cells(table, &cells, error);
    *error = *otherwise;
    return false;
}

static bool read_demand(CityBuilder *builder, StopIndex *index, Table *table, Error *error) {
    MatrixReader cells = {find_stop, add_demand, &(Reader){builder, index, NAN},
                          builder->city->stops, false};
    int first;
    if (find_own_labels(table, &first))
        return read_matrix_cells(table, &cells, error);
    return table_find_numbers(table, error) && read_plain_cells(table, &cells, error);
}

static bool read_matrix(CityBuilder *builder, StopIndex *index, const char *path,
                        bool (*read)(CityBuilder *, StopIndex *, Table *, Error *), Error *error) {
    Table table;
    bool ok =
        table_open(&table, path, builder->notes, error) && read(builder, index, &table, error);
    table_close(&table);
    return ok;
}

/* Mumford's first line, the number of stops, passes as a title. */
static bool read_coordinates(CityBuilder *builder, const char *path, const CitySettings *settings,
                             Error *error) {
    City *city = builder->city;
    Table table;
    bool ok = table_open(&table, path, builder->notes, error) && table_find_numbers(&table, error);
    for (int stop = 0; ok && stop < city->stops; stop++)
        ok = next_row(&table, stop, city->stops, 2, error) &&
             read_coordinate(&table, 0, &city->positions[stop].x, error) &&
             read_coordinate(&table, 1, &city->positions[stop].y, error);
    ok = ok && check_end(&table, city->stops, error) &&
         settle_positions(city, settings, false, path, error);
    table_close(&table);
    return ok;
}

bool read_city_matrices(CityBuilder *builder, const CityPaths *paths, const CitySettings *settings,
                        Error *error) {
    StopIndex index;
    return read_matrix(builder, &index, paths->links, read_times, error) &&
           builder_settle_links(builder, paths->links, error) &&
           (!paths->stops || read_coordinates(builder, paths->stops, settings, error)) &&
           read_matrix(builder, &index, paths->demand, read_demand, error) &&
           builder_finish(builder, paths->demand, error);
}
