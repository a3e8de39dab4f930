#include "datasets/import/zones/zone_file.h"

#include <fnmatch.h>
#include <string.h>

#include "datasets/import/place.h"

/* These follow the columns that were asked for. */
enum { WKT, PLACE };
static const Column SHAPE_COLUMNS[] = {{"wkt geometry geom", true},
                                       {"lon longitude lng long", true},
                                       {"lat latitude", true},
                                       {"x easting", true},
                                       {"y northing", true}};

typedef struct {
    Gis *gis;
    const LayerRequest *request;
    Feature feature;
    LIST(char *) names; /* of the header */
} Reader;

static bool read_shape(Reader *reader, Table *table, Error *error) {
    int first = reader->request->column_count;
    Shape *shape = &reader->feature.shape;
    Error cause;
    if (table_has(table, first + WKT))
        return reader->gis->parse_wkt(reader->gis, table_text(table, first + WKT), shape, &cause) ||
               table_fail(table, error, "%s", cause.message);
    shape->points.count = 0;
    if (place_is_blank(table, first + PLACE))
        return true;
    if (!read_place(table, first + PLACE, reader->gis, &shape->centre, error))
        return false;
    APPEND(shape->points, shape->centre);
    return true;
}

static bool keep_names(Reader *reader, const Table *table) {
    for (int place = 0; place < table->width; place++)
        APPEND(reader->names, format_text("%s", row_field(&table->row, place)));
    return true;
}

static bool read_row(void *context, Table *table, Error *error) {
    Reader *reader = context;
    reader->feature.number++;
    for (int c = 0; c < reader->request->column_count; c++)
        reader->feature.fields[c] = table_has(table, c) ? table_text(table, c) : NULL;
    const LayerRequest *request = reader->request;
    for (int place = 0; request->each_field && place < reader->names.count; place++)
        request->each_field(request->context, place, column_at(request, table->places, place),
                            reader->names.items[place], row_field(&table->row, place));
    return read_shape(reader, table, error) &&
           reader->request->read(reader->request->context, &reader->feature, error);
}

bool read_zone_file(Gis *gis, const LayerRequest *request, Notes *notes, Error *error) {
    if (fnmatch("*.@(@(csv|tsv|txt)?(.gz)|xlsx?(#*))", request->path,
                FNM_CASEFOLD | FNM_EXTMATCH) != 0)
        return gis->read_layer(gis, request, error);
    Column columns[MAX_COLUMNS];
    int own = request->column_count;
    memcpy(columns, request->columns, (size_t)own * sizeof *columns);
    memcpy(columns + own, SHAPE_COLUMNS, sizeof SHAPE_COLUMNS);
    Table table;
    Reader reader = {gis, request, .feature = {.path = request->path, .table = &table}};
    bool ok =
        table_open(&table, request->path, notes, error) &&
        table_find_header(&table, columns, own + COUNT_OF(SHAPE_COLUMNS), error) &&
        (table_has(&table, own + WKT) ||
         check_place_columns(&table, own + PLACE, "lon and lat, or x and y, or wkt", error)) &&
        keep_names(&reader, &table) && table_each(&table, read_row, &reader, error);
    for (int place = 0; place < reader.names.count; place++)
        free(reader.names.items[place]);
    free(reader.names.items);
    shape_free(&reader.feature.shape);
    table_close(&table);
    return ok;
}
