/* GDAL's parsers are not ours, so a Gis that declines their work takes its place. Its one kind of
 * layer is roads in text, each line with its OpenStreetMap tags after a bar: 10 0 10.1
 * 0|"foot"=>"no"
 */
#include <string.h>

#include "datasets/formats/text.h"
#include "datasets/formats/workbook.h"
#include "datasets/import/gis/gis.h"

static bool read_road(char *line, const LayerRequest *request, Error *error) {
    char *places = strsep(&line, "|"), *end;
    Feature feature = {.path = request->path, .shape.dimension = 1};
    feature.fields[request->column_count - 1] = line;
    for (;; places = end) {
        Point point = {.x = strtod(places, &end)};
        point.y = strtod(end, &end);
        if (end == places || !on_the_globe(point))
            break;
        APPEND(feature.shape.points, point);
    }
    if (feature.shape.points.count)
        APPEND(feature.shape.ends, feature.shape.points.count);
    bool ok = request->read(request->context, &feature, error);
    shape_free(&feature.shape);
    return ok;
}

static bool read_roads(Gis *gis, const LayerRequest *request, Error *error) {
    char *text = text_read(request->path, NULL, error), *rest = text;
    bool ok = text != NULL;
    while (ok && rest)
        ok = read_road(strsep(&rest, "\n"), request, error);
    free(text);
    return ok;
}

static bool decline_point(Gis *gis, Point *point, Error *error) {
    return fail_input(error, "no projections here");
}

static bool decline_wkt(Gis *gis, const char *text, Shape *shape, Error *error) {
    return fail_input(error, "no WKT here");
}

static void close_gis(Gis *gis) {
    free(gis);
}

Gis *gis_open(const char *crs, Error *error) {
    Gis *gis = NEW(Gis, 1);
    *gis = (Gis){.plane = crs != NULL,
                 .read_layer = read_roads,
                 .to_degrees = decline_point,
                 .parse_wkt = decline_wkt,
                 .close = close_gis};
    return gis;
}

char *workbook_text(const char *bytes, size_t size, const char *sheet, const char *path,
                    Notes *notes, Error *error) {
    fail_at(error, path, 0, "no workbooks here");
    return NULL;
}
