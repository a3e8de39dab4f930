#include "datasets/formats/city_layouts.h"
#include "datasets/formats/number.h"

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

static bool read_cells(CityBuilder *builder, Table *table, AddPair *add, Error *error) {
    int stops = builder->city->stops;
    for (int from = 0; from < stops; from++) {
        if (!next_row(table, from, stops, stops, error))
            return false;
        for (int to = 0; to < stops; to++)
            if (!add(builder, table, to, from, to, error))
                return false;
    }
    return check_end(table, stops, error);
}

static bool read_matrix(CityBuilder *builder, const char *path, AddPair *add, Error *error) {
    Table table;
    bool ok = table_open(&table, path, builder->notes, error) &&
              table_find_numbers(&table, error) &&
              (builder->city || begin_city(builder, &table, error)) &&
              read_cells(builder, &table, add, error);
    table_close(&table);
    return ok;
}

static bool add_link(CityBuilder *builder, Table *table, int column, int from, int to,
                     Error *error) {
    if (is_infinity(table_text(table, column)))
        return true;
    if (!builder_add_link(builder, table, column, from, to, error))
        return false;
    /* Some matrices have 0 where there is no link. */
    return builder->city->link[city_at(builder->city, from, to)] != 0 ||
           table_fail(table, error,
                      "the travel time from %d to %d is 0; write Inf for no link, or a small time",
                      from + 1, to + 1);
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
    return read_matrix(builder, paths->links, add_link, error) &&
           builder_settle_links(builder, paths->links, error) &&
           (!paths->stops || read_coordinates(builder, paths->stops, settings, error)) &&
           read_matrix(builder, paths->demand, builder_add_demand, error) &&
           builder_finish(builder, paths->demand, error);
}
