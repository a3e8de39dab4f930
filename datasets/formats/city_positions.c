#include <math.h>

#include "datasets/formats/city_layouts.h"
#include "datasets/import/geometry.h"

enum { MAX_CITY_DEGREES = 5 };

/* The benchmarks keep plane coordinates under lat and lon too: whole numbers, far apart. */
static bool look_like_degrees(const City *city) {
    bool fractions = false;
    Point first = city->positions[0];
    for (int stop = 0; stop < city->stops; stop++) {
        Point point = city->positions[stop];
        if (!on_the_globe(point) || fabs(point.y - first.y) > MAX_CITY_DEGREES ||
            fabs(remainder(point.x - first.x, 360)) > MAX_CITY_DEGREES)
            return false;
        fractions |= point.x != floor(point.x) || point.y != floor(point.y);
    }
    return fractions;
}

bool settle_positions(City *city, const CitySettings *settings, bool may_be_degrees,
                      const char *path, Error *error) {
    if (settings->states_positions)
        city->position_kind = settings->position_kind;
    else if (may_be_degrees && look_like_degrees(city))
        city->position_kind = POSITIONS_GEOGRAPHIC;
    else
        city->position_kind = POSITIONS_PLANE;

    char buffer[16];
    for (int stop = 0; stop < city->stops; stop++) {
        Point point = city->positions[stop];
        if (city->position_kind == POSITIONS_GEOGRAPHIC && !on_the_globe(point))
            return fail_at(error, path, 0,
                           "city.json says that positions are geographic, but stop '%s' has "
                           "latitude %g and longitude %g",
                           city_stop_id(city, stop, buffer), point.y, point.x);
    }
    return true;
}

bool read_coordinate(Table *table, int column, double *coordinate, Error *error) {
    if (!table_number(table, column, "coordinate", coordinate, error))
        return false;
    return fabs(*coordinate) <= MAX_COORDINATE ||
           table_fail(table, error, "the coordinate %s is beyond the limit of %g",
                      table_text(table, column), MAX_COORDINATE);
}
