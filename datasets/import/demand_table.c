#include "datasets/formats/cell.h"
#include "datasets/formats/city_builder.h"
#include "datasets/formats/matrix.h"
#include "datasets/formats/number.h"
#include "datasets/import/demand.h"
#include "datasets/import/id_match.h"

/* The last name of each is that of LODES, the US census's table of homes and workplaces. */
enum { FROM, TO, TRIPS, COLUMN_COUNT };
static const Column COLUMNS[COLUMN_COUNT] = {
    [FROM] = {"from origin source from_id from_stop_id from_zone origin_zone origin_id o h_geocode",
              false},
    [TO] = {"to destination target to_id to_stop_id to_zone destination_zone destination_id dest d "
            "w_geocode",
            false},
    [TRIPS] = {"demand trips flow count s000", false},
};

typedef struct {
    Import *import;
    IdMatcher ids;
    Arcs *flows; /* NULL to add to the city */
    Grouping grouping;
    bool warned_of_numbers, has_unknown;
} Reader;

bool read_trips(Table *table, int column, const char *what, double *trips, Error *error) {
    return table_count(table, column, what, trips, error) &&
           ((*trips >= 0 && *trips <= MAX_PAIR_TRIPS) ||
            table_fail(table, error, "the %s %s is not from 0 to %g", what,
                       table_text(table, column), MAX_PAIR_TRIPS));
}

static bool skip_unknown(Reader *reader, const Table *table, const char *id, double trips) {
    char *cause = reader->has_unknown ? NULL : explain_unknown_id(&reader->ids, id);
    reader->has_unknown = true;
    reader->import->summary.trips += trips;
    skip_row_for(&reader->import->summary, table, "flows that name an unknown id", trips, cause);
    free(cause);
    return true;
}

static bool add_flow(void *context, Table *table, MatrixCell cell, Error *error) {
    Reader *reader = context;
    Import *import = reader->import;
    IdMatch from = id_match(&reader->ids, cell.from_id), to = id_match(&reader->ids, cell.to_id);
    double trips;
    if (!read_trips(table, cell.column, "demand", &trips, error))
        return false;
    if (!reader->grouping.ungrouped)
        grouping_see(&reader->grouping, '.', table_text(table, cell.column));
    if (trips == 0 && !table->width) /* a matrix's cell is no row of the user's */
        return true;
    if (from.number < 0 || to.number < 0)
        return skip_unknown(reader, table, from.number < 0 ? cell.from_id : cell.to_id, trips);

    bool changed = from.kind == MATCH_NUMBER || to.kind == MATCH_NUMBER;
    if (changed && !reader->warned_of_numbers)
        warning(&import->summary,
                "%s:%ld: '%s' is no id, so it and others like it stand for the ids of the same "
                "number; a spreadsheet may have changed them",
                table->path, table->line, from.kind == MATCH_NUMBER ? cell.from_id : cell.to_id);
    reader->warned_of_numbers |= changed;
    tally(&import->summary, CHANGED, "flows whose ids match only as numbers", changed, trips);
    tally(&import->summary, MERGED, "flows between census blocks, into the zones that hold them",
          from.kind == MATCH_BLOCK || to.kind == MATCH_BLOCK, trips);
    int none = import->city->stops;
    if (reader->flows)
        APPEND(*reader->flows, (Arc){from.number, to.number, trips});
    else
        import_trips(import, from.number == none ? -1 : from.number,
                     to.number == none ? -1 : to.number, trips);
    return true;
}

static bool read_row(void *reader, Table *table, Error *error) {
    MatrixCell cell = {.column = TRIPS,
                       .from_id = cell_text(table_text(table, FROM)),
                       .to_id = cell_text(table_text(table, TO))};
    return (find_id(((Reader *)reader)->ids.ids, cell.from_id) < 0 && table_skip_totals(table)) ||
           add_flow(reader, table, cell, error);
}

static bool read_list(Reader *reader, Table *table, Error *error) {
    if (find_column(&table->row, "h_geocode", 0) == table->places[FROM])
        remark(&reader->import->summary, "LODES counts jobs, not trips in an hour: each is taken "
                                         "as one trip from home to work.");
    return table_each(table, read_row, reader, error);
}

/* A matrix needs to know only whether an id is known. */
static int find_label(void *reader, const char *id) {
    return id_match(&((Reader *)reader)->ids, id).number < 0 ? -1 : 0;
}

static bool read_usual_table(Reader *reader, Table *table, Error *error) {
    MatrixReader matrix = {find_label, add_flow, reader, 1, true};
    Error as_list;
    if (table_find_header(table, COLUMNS, COLUMN_COUNT, &as_list))
        return read_list(reader, table, error);
    if (find_matrix_labels(table, &matrix))
        return read_matrix_cells(table, &matrix, error);
    return fail_input(error,
                      "%.800s; name the columns with `demand_columns`, or give a matrix whose "
                      "labels are the ids",
                      as_list.message);
}

static bool read_named_columns(Reader *reader, Table *table, const char *given, Error *error) {
    Row names = {0};
    Column columns[COLUMN_COUNT] = {0};
    bool ok = row_split(&names, given, strlen(given), ',') && names.count == COLUMN_COUNT;
    for (int c = 0; ok && c < COLUMN_COUNT; c++) {
        columns[c].names = column_name(names.fields[c]);
        ok = *columns[c].names;
    }
    ok = (ok ||
          fail_input(error, "`demand_columns` takes three names, as in home,work,people, not '%s'",
                     given)) &&
         table_find_header(table, columns, COLUMN_COUNT, error) && read_list(reader, table, error);
    for (int c = 0; c < COLUMN_COUNT; c++)
        free((char *)columns[c].names);
    row_free(&names);
    return ok;
}

bool read_flows(Import *import, const DemandOptions *demand, const Keys *ids, Arcs *flows,
                Error *error) {
    Reader reader = {.import = import, .ids = id_matcher_new(ids), .flows = flows};
    Table table;
    bool ok = table_open(&table, demand->table, &import->notes, error) &&
              (demand->columns ? read_named_columns(&reader, &table, demand->columns, error)
                               : read_usual_table(&reader, &table, error));
    if (ok && grouping_is_likely(reader.grouping) && reader.grouping.whole)
        warning(&import->summary,
                "%s: trips such as 1.200 stand beside whole numbers, and are read as decimals; if "
                "they are thousands, drop the separators",
                demand->table);
    table_close(&table);
    id_matcher_free(&reader.ids);
    return ok;
}

bool read_demand_table(Import *import, const DemandOptions *demand, const Keys *ids, Error *error) {
    return read_flows(import, demand, ids, NULL, error);
}
