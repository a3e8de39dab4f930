#include "datasets/formats/cell.h"
#include "datasets/formats/city_builder.h"
#include "datasets/import/demand.h"

enum { FROM, TO, TRIPS };
static const Column COLUMNS[] = {
    [FROM] = {"from origin source from_id from_stop_id from_zone origin_zone origin_id o", false},
    [TO] = {"to destination target to_id to_stop_id to_zone destination_zone destination_id dest d",
            false},
    [TRIPS] = {"demand trips flow count", false},
};

typedef struct {
    Import *import;
    const Keys *ids;
    Arcs *flows; /* NULL to add to the city */
} Reader;

bool read_trips(Table *table, int column, const char *what, double *trips, Error *error) {
    return table_number(table, column, what, trips, error) &&
           ((*trips >= 0 && *trips <= MAX_PAIR_TRIPS) ||
            table_fail(table, error, "the %s %s is not from 0 to %g", what,
                       table_text(table, column), MAX_PAIR_TRIPS));
}

static bool read_flow(void *context, Table *table, Error *error) {
    const Reader *reader = context;
    Import *import = reader->import;
    int from = find_id(reader->ids, cell_text(table_text(table, FROM)));
    int to = find_id(reader->ids, cell_text(table_text(table, TO)));
    double trips;
    if (!read_trips(table, TRIPS, "demand", &trips, error))
        return false;
    if (from < 0 || to < 0) {
        import->summary.trips += trips;
        return skip_row(&import->summary, table, "flows that name an unknown id", trips);
    }
    int none = import->city->stops;
    if (reader->flows)
        APPEND(*reader->flows, (Arc){from, to, trips});
    else
        import_trips(import, from == none ? -1 : from, to == none ? -1 : to, trips);
    return true;
}

bool read_flows(Import *import, const char *path, const Keys *ids, Arcs *flows, Error *error) {
    Table table;
    bool ok = table_open(&table, path, &import->notes, error) &&
              table_find_header(&table, COLUMNS, COUNT_OF(COLUMNS), error) &&
              table_each(&table, read_flow, &(Reader){import, ids, flows}, error);
    table_close(&table);
    return ok;
}

bool read_demand_table(Import *import, const char *path, const Keys *ids, Error *error) {
    return read_flows(import, path, ids, NULL, error);
}
