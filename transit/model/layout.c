#include "transit/model/layout.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/rng.h"

enum { MAX_PIVOTS = 48, POWER_STEPS = 200 };

static Point centre_of(const Point *points, int count) {
    Point sum = {0, 0};
    for (int i = 0; i < count; i++) {
        sum.x += points[i].x;
        sum.y += points[i].y;
    }
    return (Point){sum.x / count, sum.y / count};
}

/* Equirectangular. Longitudes are taken from the first stop's, so a city may span the date line. */
static void project(City *city) {
    double shrink = cos(centre_of(city->positions, city->stops).y * M_PI / 180);
    for (int stop = 0; stop < city->stops; stop++) {
        Point position = city->positions[stop];
        double east = remainder(position.x - city->positions[0].x, 360);
        city->metres[stop] = (Point){east * shrink, position.y};
    }
}

/* Centres and scales the layout. False, with nothing changed, if it gives the links no length. */
static bool fit_to_links(City *city) {
    double length = 0, minutes = 0;
    for (int from = 0; from < city->stops; from++) {
        for (int arc = city->first_neighbour[from]; arc < city->first_neighbour[from + 1]; arc++) {
            int to = city->neighbours[arc];
            double dx = city->metres[to].x - city->metres[from].x;
            double dy = city->metres[to].y - city->metres[from].y;
            length += sqrt(dx * dx + dy * dy);
            minutes += to_minutes(city->link[city_at(city, from, to)]);
        }
    }
    Point centre = centre_of(city->metres, city->stops);
    double scale = METRES_PER_MINUTE * minutes / length;
    if (!isnormal(scale) || !isfinite(centre.x) || !isfinite(centre.y))
        return false;
    for (Point *point = city->metres; point < city->metres + city->stops; point++)
        *point = (Point){(point->x - centre.x) * scale, (point->y - centre.y) * scale};
    return true;
}

/* Without positions we use pivot MDS (Brandes and Pich, 2006): classical multidimensional scaling
 * on the drives to a few stops that lie far apart. */
typedef struct {
    int stops, pivots;
    double (*table)[MAX_PIVOTS]; /* [stops] */
} PivotTable;

/* Each pivot is the stop, of those on a street, that is farthest from the pivots before it. */
static PivotTable squared_drives_to_pivots(const City *city) {
    PivotTable drives = {city->stops, 0, allocate((size_t)city->stops, sizeof *drives.table)};
    double *gap = NEW(double, city->stops);
    for (int stop = 0; stop < city->stops; stop++)
        gap[stop] = city->first_neighbour[stop + 1] > city->first_neighbour[stop] ? INFINITY : 0;
    for (; drives.pivots < MAX_PIVOTS; drives.pivots++) {
        int pivot = 0;
        for (int stop = 0; stop < city->stops; stop++)
            pivot = gap[stop] > gap[pivot] ? stop : pivot;
        if (gap[pivot] == 0)
            break;
        for (int stop = 0; stop < city->stops; stop++) {
            Ticks drive = city->drive[city_at(city, pivot, stop)];
            double share = drive == NO_WAY ? 1 : (double)drive / (double)city->longest_drive;
            drives.table[stop][drives.pivots] = share * share;
            gap[stop] = fmin(gap[stop], share);
        }
    }
    free(gap);
    return drives;
}

static void centre_rows_and_columns(PivotTable *drives) {
    double column_mean[MAX_PIVOTS] = {0};
    for (int stop = 0; stop < drives->stops; stop++) {
        double *row = drives->table[stop], row_mean = 0;
        for (int p = 0; p < drives->pivots; p++)
            row_mean += row[p] / drives->pivots;
        for (int p = 0; p < drives->pivots; p++) {
            row[p] -= row_mean;
            column_mean[p] += row[p] / drives->stops;
        }
    }
    for (int stop = 0; stop < drives->stops; stop++)
        for (int p = 0; p < drives->pivots; p++)
            drives->table[stop][p] -= column_mean[p];
}

static double dot(const double *a, const double *b, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* Finds the table's first right singular vector by power iteration, and returns its singular
 * value, or 0 if only rounding noise is left. */
static double main_direction(const PivotTable *drives, Rng *rng, double direction[MAX_PIVOTS]) {
    double norm = 0;
    for (int p = 0; p < drives->pivots; p++)
        direction[p] = rng_between(rng, -1, 1);
    for (int step = 0; step < POWER_STEPS; step++) {
        double next[MAX_PIVOTS] = {0};
        for (int stop = 0; stop < drives->stops; stop++) {
            double along = dot(drives->table[stop], direction, drives->pivots);
            for (int p = 0; p < drives->pivots; p++)
                next[p] += along * drives->table[stop][p];
        }
        norm = sqrt(dot(next, next, drives->pivots));
        if (norm < 1e-20)
            return 0;
        for (int p = 0; p < drives->pivots; p++)
            direction[p] = next[p] / norm;
    }
    return sqrt(norm);
}

static void lay_out_from_drives(City *city) {
    PivotTable drives = squared_drives_to_pivots(city);
    centre_rows_and_columns(&drives);
    memset(city->metres, 0, (size_t)city->stops * sizeof *city->metres);
    Rng rng = {0};
    for (int axis = 0; axis < 2; axis++) {
        double direction[MAX_PIVOTS], strength = main_direction(&drives, &rng, direction);
        for (int stop = 0; strength > 0 && stop < city->stops; stop++) {
            double along = dot(drives.table[stop], direction, drives.pivots);
            *(axis ? &city->metres[stop].y : &city->metres[stop].x) = along / sqrt(strength);
            for (int p = 0; p < drives.pivots; p++)
                drives.table[stop][p] -= along * direction[p];
        }
    }
    free(drives.table);
}

void city_lay_out(City *city) {
    if (city->position_kind == POSITIONS_GEOGRAPHIC)
        project(city);
    else if (city->position_kind == POSITIONS_PLANE)
        memcpy(city->metres, city->positions, (size_t)city->stops * sizeof *city->metres);
    if (fit_to_links(city))
        return;
    lay_out_from_drives(city);
    fit_to_links(city);
}
