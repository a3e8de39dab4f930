#include "datasets/import/map/feed_shapes.h"

enum { ID, LATITUDE, LONGITUDE, SEQUENCE };
static const Column COLUMNS[] = {{"shape_id", false},
                                 {"shape_pt_lat", false},
                                 {"shape_pt_lon", false},
                                 {"shape_pt_sequence", false}};

int feed_shape_number(FeedShapes *shapes, const char *id) {
    int number = *id ? add_id(&shapes->ids, id, shapes->count + 1) : 0;
    shapes->count = max_int(shapes->count, number);
    return number;
}

typedef struct {
    FeedShapes *shapes;
    Summary *summary;
} Reader;

static bool read_point(void *context, Table *table, Error *error) {
    Reader *reader = context;
    ShapePoint point = {.shape = find_id(&reader->shapes->ids, table_text(table, ID))};
    Error ignored;
    if (point.shape < 0)
        return true;
    if (!table_number(table, LATITUDE, "latitude", &point.position.y, &ignored) ||
        !table_number(table, LONGITUDE, "longitude", &point.position.x, &ignored) ||
        !table_number(table, SEQUENCE, "sequence", &point.sequence, &ignored) ||
        !on_the_globe(point.position) || (point.position.x == 0 && point.position.y == 0))
        return skip_row(reader->summary, table, "points of shapes that cannot be placed", 0);
    APPEND(reader->shapes->points, point);
    return true;
}

static int in_sequence(const void *left, const void *right) {
    const ShapePoint *a = left, *b = right;
    return a->shape != b->shape             ? ORDER(a->shape, b->shape)
           : a->sequence != b->sequence     ? ORDER(a->sequence, b->sequence)
           : a->position.x != b->position.x ? ORDER(a->position.x, b->position.x)
                                            : ORDER(a->position.y, b->position.y);
}

void feed_shapes_read(FeedShapes *shapes, Feed *feed) {
    FeedFile file = {.name = "shapes.txt",
                     .columns = COLUMNS,
                     .column_count = COUNT_OF(COLUMNS),
                     .read = read_point,
                     .optional = true};
    int before = shapes->points.count;
    Error cause;
    if (shapes->ids.count &&
        !feed_read(feed, file, &(Reader){shapes, &feed->import->summary}, &cause)) {
        notes_add(&feed->import->notes, "%s; the map is drawn without these shapes", cause.message);
        shapes->points.count = before;
    }
    SORT(shapes->points, in_sequence);
    keys_free(&shapes->ids);
    shapes->ids = (Keys){0};
}

Polyline feed_shape_on(const FeedShapes *shapes, int shape, Map map) {
    const ShapePoint *points = shapes->points.items;
    int at = 0;
    for (int end = shapes->points.count; at < end;) {
        int middle = at + (end - at) / 2;
        if (points[middle].shape < shape)
            at = middle + 1;
        else
            end = middle;
    }
    Polyline line = {0};
    for (; at < shapes->points.count && points[at].shape == shape; at++)
        APPEND(line, map_metres(map, points[at].position));
    return line;
}

void feed_shapes_free(FeedShapes *shapes) {
    keys_free(&shapes->ids);
    free(shapes->points.items);
}
