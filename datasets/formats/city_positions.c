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

/* In km/h, in a straight line. The bounds are wide: only a wrong unit passes them. */
static void note_speed(Reals *speeds, double least, double most, const char *what, const char *path,
                       Notes *notes) {
    double speed = speeds->count ? median(speeds) : least;
    if (speed < least || speed > most)
        note_at(notes, path, 0,
                "the times must be minutes, but then the median %s is at %.3g km/h; are they %s, "
                "or are the positions not degrees?",
                what, speed, speed > most ? "hours" : "seconds");
    speeds->count = 0;
}

static void add_speed(Reals *speeds, const City *city, int a, int b, double minutes) {
    double metres = metres_between_degrees(city->positions[a], city->positions[b]);
    if (metres > 0 && minutes > 0)
        APPEND(*speeds, 0.06 * metres / minutes);
}

void note_odd_speeds(const City *city, const CityPaths *paths, Notes *notes) {
    if (city->position_kind != POSITIONS_GEOGRAPHIC)
        return;
    Reals speeds = {0};
    for (int a = 0; a < city->stops; a++)
        for (int i = city->first_neighbour[a]; i < city->first_neighbour[a + 1]; i++)
            add_speed(&speeds, city, a, city->neighbours[i],
                      to_minutes(city_hop(city, a, city->neighbours[i])));
    note_speed(&speeds, 1, 400, "link", paths->links, notes);
    for (int i = 0; i < city->walk_count; i++)
        add_speed(&speeds, city, city->walks[i].a, city->walks[i].b, city->walks[i].minutes);
    note_speed(&speeds, 0.15, 100, "walk", paths->walks, notes);
    free(speeds.items);
}

bool read_coordinate(Table *table, int column, double *coordinate, Error *error) {
    if (!table_number(table, column, "coordinate", coordinate, error))
        return false;
    return fabs(*coordinate) <= MAX_COORDINATE ||
           table_fail(table, error, "the coordinate %s is beyond the limit of %g",
                      table_text(table, column), MAX_COORDINATE);
}
