#include "train/draw_limits.h"

#include <math.h>

#include "base/memory.h"
#include "datasets/formats/limits.h"

/* Sparse streets leave little way for a long route, and a route can call at only two dead ends. */
Limits draw_limits(const City *city, Limits given, Rng *rng) {
    int stops = city->stops, dead_ends = 0;
    for (int stop = 0; stop < stops; stop++)
        dead_ends += city_links_at(city, stop) == 1;
    double density = pow(fmin(city->first_neighbour[stops] / (2.0 * stops) - 1, 1), 2);
    Limits limits = {.min_stops = 2,
                     .max_stops = (int)(sqrt(stops) * rng_log_between(rng, 1.6, 4.5))};
    limits.max_stops =
        given.max_stops ? given.max_stops : max_int(limits.max_stops, given.min_stops);
    if (rng_below(rng, 5) >= 2)
        limits.min_stops =
            max_int((int)(limits.max_stops * rng_between(rng, 0.1, 0.55) * density), 2);
    limits.routes = (int)ceil(stops * rng_log_between(rng, 2.5, 14) / limits.max_stops) + dead_ends;
    return limits_or(given, limits);
}
