/* GDAL's geometries as shapes in degrees. */
#include "datasets/formats/city_layouts.h"
#include "datasets/import/gis/gdal_api.h"

OGRCoordinateTransformationH gdal_transformation(Gdal *gdal, OGRSpatialReferenceH from) {
    OGRSpatialReferenceH source = gdal->OSRClone(from), globe = gdal->OSRNewSpatialReference(NULL);
    gdal->OSRSetFromUserInput(globe, "WGS84");
    gdal->OSRSetAxisMappingStrategy(source, OAMS_TRADITIONAL_GIS_ORDER);
    gdal->OSRSetAxisMappingStrategy(globe, OAMS_TRADITIONAL_GIS_ORDER);
    OGRCoordinateTransformationH made = gdal->OCTNewCoordinateTransformation(source, globe);
    gdal->OSRRelease(source);
    gdal->OSRRelease(globe);
    return made;
}

static bool transform(Gdal *gdal, OGRCoordinateTransformationH transformation, Point *point,
                      Error *error) {
    Point given = *point;
    if (!(fabs(given.x) <= MAX_COORDINATE && fabs(given.y) <= MAX_COORDINATE))
        return fail_input(error, "a coordinate is beyond the limit of %g", MAX_COORDINATE);
    if (gdal->gis.plane)
        return true;
    if (!transformation)
        return fail_input(error, "the projection is not known; give it, as in `crs` EPSG:32618, or "
                                 "EPSG:4326 for degrees, or none for plain metres");
    return (gdal->OCTTransform(transformation, 1, &point->x, &point->y, NULL) &&
            on_the_globe(*point)) ||
           fail_input(error,
                      "(%.10g, %.10g) is not on the globe; give the right projection with "
                      "`crs`",
                      given.x, given.y);
}

bool gdal_to_degrees(Gis *gis, Point *point, Error *error) {
    Gdal *gdal = (Gdal *)gis;
    return transform(gdal, gdal->usual, point, error);
}

static Point point_of(const Gdal *gdal, OGRGeometryH geometry, int at) {
    return (Point){gdal->OGR_G_GetX(geometry, at), gdal->OGR_G_GetY(geometry, at)};
}

/* A polygon's rings are its parts, as a collection's members are. */
static void add_parts(const Gdal *gdal, OGRGeometryH geometry, Shape *shape) {
    int parts = gdal->OGR_G_GetGeometryCount(geometry);
    for (int part = 0; part < parts; part++)
        add_parts(gdal, gdal->OGR_G_GetGeometryRef(geometry, part), shape);
    if (parts > 0 || gdal->OGR_G_IsEmpty(geometry))
        return;
    for (int at = 0, count = gdal->OGR_G_GetPointCount(geometry); at < count; at++)
        APPEND(shape->points, point_of(gdal, geometry, at));
    APPEND(shape->ends, shape->points.count);
}

/* A line's is never used. A broken polygon has none, and takes the middle of its box. */
static Point centre_of(const Gdal *gdal, OGRGeometryH geometry, const Shape *shape) {
    Box box = box_around(shape->points.items, shape->points.count);
    Point centre = {(box.low.x + box.high.x) / 2, (box.low.y + box.high.y) / 2};
    if (shape->dimension < 2)
        return centre;
    OGRGeometryH found = gdal->OGR_G_CreateGeometry(wkbPoint);
    if (gdal->OGR_G_Centroid(geometry, found) == OGRERR_NONE && !gdal->OGR_G_IsEmpty(found))
        centre = point_of(gdal, found, 0);
    gdal->OGR_G_DestroyGeometry(found);
    return centre;
}

bool gdal_shape(Gdal *gdal, OGRGeometryH geometry, OGRCoordinateTransformationH transformation,
                Shape *shape, Error *error) {
    shape->points.count = shape->ends.count = 0;
    OGRGeometryH straight = geometry ? gdal->OGR_G_GetLinearGeometry(geometry, 0, NULL) : NULL;
    if (!straight)
        return true;
    shape->dimension = gdal->OGR_G_GetDimension(straight);
    add_parts(gdal, straight, shape);
    if (shape->points.count)
        shape->centre = centre_of(gdal, straight, shape);
    gdal->OGR_G_DestroyGeometry(straight);
    for (int at = 0; at < shape->points.count; at++)
        if (!transform(gdal, transformation, &shape->points.items[at], error))
            return false;
    return !shape->points.count || transform(gdal, transformation, &shape->centre, error);
}

bool gdal_parse_wkt(Gis *gis, const char *text, Shape *shape, Error *error) {
    Gdal *gdal = (Gdal *)gis;
    OGRGeometryH geometry = NULL;
    char *rest = (char *)text; /* which GDAL moves along, but does not write through */
    if (*text && gdal->OGR_G_CreateFromWkt(&rest, NULL, &geometry) != OGRERR_NONE)
        return fail_input(error, "'%.40s' is not a shape in well-known text", text);
    bool ok = gdal_shape(gdal, geometry, gdal->usual, shape, error);
    gdal->OGR_G_DestroyGeometry(geometry);
    return ok;
}
