/* Zones as a table of points, with a survey and crossovers or a table of demand. */
#include "datasets/import/zones/import_zones.h"
#include "test/fuzz/input.h"

/* GDAL's parsers are not ours, so a Gis that declines their work takes its place. */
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
                 .to_degrees = decline_point,
                 .parse_wkt = decline_wkt,
                 .close = close_gis};
    return gis;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Input input = {data, size};
    ZonesOptions options = {.zones.crs = size % 2 ? "none" : NULL, .demand.typical_minutes = 10};
    options.zones.path = put_part("zones.csv", next_part(&input));
    options.demand.survey = put_part("survey.csv", next_part(&input));
    if (options.demand.survey)
        options.crossovers = put_part("crossovers.csv", next_part(&input));
    else
        options.demand.table = put_part("demand.csv", next_part(&input));
    Import import = {0};
    Error error = {0};
    if (options.zones.path)
        check_outcome(import_zones(&import, &options, &error), &error);
    import_free(&import);
    return 0;
}
