/* The nodes' coordinates, from a table or from GeoJSON. Neither needs GDAL. */
#include <jansson.h>
#include <math.h>
#include <string.h>

#include "datasets/formats/city_layouts.h"
#include "datasets/formats/number.h"
#include "datasets/import/tntp/tntp.h"

enum { NODE, X, Y };
static const Column COLUMNS[] = {{"node node_id id n", false},
                                 {"x lon longitude x_coord", false},
                                 {"y lat latitude y_coord", false}};

/* Nodes that no link uses are of no interest. */
static void place(Tntp *tntp, double node, Point position) {
    if (tntp_node(tntp, node))
        tntp->positions[tntp_node(tntp, node)] = position;
}

static bool read_row(void *tntp, Table *table, Error *error) {
    double node;
    Point position;
    if (!table_number(table, NODE, "node", &node, error) ||
        !read_coordinate(table, X, &position.x, error) ||
        !read_coordinate(table, Y, &position.y, error))
        return false;
    place(tntp, node, position);
    return true;
}

/* Tabs may line the columns up, so a run of them is one, and none begins a row. */
static void squeeze_tabs(char *text) {
    char *out = text;
    for (const char *in = text; *in;) {
        size_t run = strspn(in, " \t");
        char blank = memchr(in, '\t', run) ? '\t' : ' ';
        if (run && out > text && out[-1] != '\n')
            *out++ = blank;
        if (!run)
            *out++ = *in++;
        in += run;
    }
    *out = '\0';
}

/* The header is optional, and so is a semicolon at the end of each row. */
static bool read_table(Tntp *tntp, Table *table, Error *error) {
    for (char *at = table->text; (at = strchr(at, ';')); at++)
        if (strchr("\n", at[1 + strspn(at + 1, " \t")]))
            *at = ' ';
    for (char *at = table->text; (at = strchr(at, '~'));)
        *at = ' ';
    squeeze_tabs(table->text);
    const char *first = table->text + strspn(table->text, " \t\n");
    return (*first >= '0' && *first <= '9'
                ? table_find_numbers(table, error)
                : table_find_header(table, COLUMNS, COUNT_OF(COLUMNS), error)) &&
           table_each(table, read_row, tntp, error);
}

/* 0 if the feature has none. */
static double node_of(const json_t *feature) {
    static const char *const names[] = {"id", "ID", "node", "Node", "node_id", "N"};
    const json_t *id = NULL;
    for (int i = 0; !id && i < COUNT_OF(names); i++)
        id = json_object_get(json_object_get(feature, "properties"), names[i]);
    id = id ? id : json_object_get(feature, "id");
    Number number;
    return json_is_string(id) && number_parse(json_string_value(id), &number)
               ? number.value
               : json_number_value(id);
}

static bool read_features(Tntp *tntp, const json_t *features, const char *path, Error *error) {
    for (size_t i = 0; i < json_array_size(features); i++) {
        json_t *feature = json_array_get(features, i);
        Point point;
        if (node_of(feature) < 1 ||
            json_unpack(feature, "{s{s[FF]}}", "geometry", "coordinates", &point.x, &point.y) !=
                0 ||
            fmax(fabs(point.x), fabs(point.y)) > MAX_COORDINATE)
            return fail_at(error, path, 0, "feature %zu is not a point with a node's number as id",
                           i + 1);
        place(tntp, node_of(feature), point);
    }
    return json_array_size(features) || fail_at(error, path, 0, "there are no features");
}

static bool read_geojson(Tntp *tntp, const char *text, const char *path, Error *error) {
    json_error_t fault;
    json_t *root = json_loads(text, 0, &fault);
    bool ok = root ? read_features(tntp, json_object_get(root, "features"), path, error)
                   : fail_at(error, path, fault.line, "not valid JSON: %s", fault.text);
    json_decref(root);
    return ok;
}

bool tntp_read_positions(Tntp *tntp, const char *path, Notes *notes, Error *error) {
    tntp->positions = NEW(Point, tntp->nodes + 1);
    for (int node = 0; node <= tntp->nodes; node++)
        tntp->positions[node] = (Point){NAN, NAN};
    Table table;
    bool ok =
        table_open(&table, path, notes, error) && (table.text[strspn(table.text, " \t\n")] == '{'
                                                       ? read_geojson(tntp, table.text, path, error)
                                                       : read_table(tntp, &table, error));
    table_close(&table);
    return ok;
}
