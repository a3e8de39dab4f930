/* Map layers and projections, which GDAL provides. Everything comes out in degrees of WGS 84.
 * Errors of to_degrees and parse_wkt name no file; the caller adds it. */
#pragma once

#include "datasets/formats/table.h"
#include "datasets/import/geometry.h"

/* One feature of a layer, or one row of a table. It lasts until the next. */
typedef struct {
    const char *path;
    long number;                     /* from 1 */
    Table *table;                    /* NULL for a layer */
    const char *fields[MAX_COLUMNS]; /* as asked for; NULL if there is no such column */
    Shape shape;
} Feature;

typedef bool ReadFeature(void *context, Feature *feature, Error *error);

typedef struct {
    const char *path;
    const char *layer; /* may be NULL if the file has only one of that dimension */
    bool roads;        /* else zones, whose projection becomes that of files which state none */
    const Column *columns;
    int column_count;
    ReadFeature *read;
    void *context;
    Notes *notes; /* for fields that are nearly those asked for; may be NULL */

    /* If not NULL, gets each of a feature's fields before `read` does. `column` is which of those
     * asked for it is, or -1. */
    void (*each_field)(void *context, int place, int column, const char *name, const char *text);
    bool osm_areas; /* with `roads`: OpenStreetMap's polygons, and nothing of any other file */
} LayerRequest;

/* Which of the columns asked for, which are at `places`, is at that one; or -1. */
static inline int column_at(const LayerRequest *request, const int *places, int place) {
    int column = request->column_count - 1;
    while (column >= 0 && places[column] != place)
        column--;
    return column;
}

typedef struct Gis Gis;
struct Gis {
    bool plane; /* coordinates are metres, of no place on the globe, and come out as they are */
    bool (*read_layer)(Gis *gis, const LayerRequest *request, Error *error);
    bool (*to_degrees)(Gis *gis, Point *point, Error *error);
    bool (*parse_wkt)(Gis *gis, const char *text, Shape *shape, Error *error);
    void (*close)(Gis *gis);
};

/* Loads GDAL. `crs` is the zones' projection, "none" for a plane, or NULL to trust their file. */
Gis *gis_open(const char *crs, Error *error);

/* An input error at that feature. */
bool feature_fail(const Feature *feature, Error *error, const char *format, ...) PRINTF_LIKE(3);
