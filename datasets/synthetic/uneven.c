#include "datasets/synthetic/uneven.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "datasets/synthetic/variety.h"

static const double LONGEST_WALK = 10, WALKING_AGAINST_DRIVING = 4.5;

static double distance(const City *city, int a, int b) {
    return hypot(city->metres[a].x - city->metres[b].x, city->metres[a].y - city->metres[b].y);
}

static double mean_link_minutes(const City *city) {
    double minutes = 0;
    for (int a = 0; a < city->stops; a++)
        for (int i = city->first_neighbour[a]; i < city->first_neighbour[a + 1]; i++)
            minutes += to_minutes(city->link[city_at(city, a, city->neighbours[i])]);
    return minutes / city->first_neighbour[city->stops];
}

/* Every link takes some time for its stop, however short it is. */
static void copy_links(City *city, const City *even, double scale, Rng *rng) {
    double mean = scale * mean_link_minutes(even), spread = rng_below(rng, 2) ? 1.5 : 1;
    double dwell = rng_below(rng, 2) ? rng_between(rng, 0, 0.4) : 0;
    bool whole_minutes = mean > 2.5 && rng_below(rng, 2);
    for (int a = 0; a < city->stops; a++)
        for (int i = even->first_neighbour[a]; i < even->first_neighbour[a + 1]; i++) {
            int b = even->neighbours[i];
            if (b > a)
                continue;
            double minutes = scale * to_minutes(even->link[city_at(even, a, b)]);
            minutes =
                dwell * mean + (1 - dwell) * minutes * rng_log_between(rng, 1 / spread, spread);
            city_add_link(city, a, b,
                          to_ticks(whole_minutes ? ceil(minutes) : fmax(minutes, 0.01)));
        }
}

static void add_walks(City *city, const City *even, double scale) {
    city->walks = NEW(Walk, city->stops * (city->stops - 1) / 2);
    for (int a = 0; a < city->stops; a++)
        for (int b = 0; b < a; b++) {
            double minutes =
                WALKING_AGAINST_DRIVING * scale * distance(even, a, b) / METRES_PER_MINUTE + 1;
            if (minutes <= LONGEST_WALK)
                city->walks[city->walk_count++] = (Walk){(Stop)a, (Stop)b, minutes};
        }
}

/* A route that calls at a dead end has to end there. */
static void choose_terminals(City *city, const City *even, Rng *rng) {
    double share = rng_between(rng, 0.3, 0.7);
    for (int stop = 0; stop < city->stops; stop++)
        city->terminal[stop] = city_links_at(even, stop) == 1 || rng_uniform(rng) < share;
}

City *generate_uneven_city(int stops, bool for_service, Rng rng, Error *error) {
    City *even = generate_varied_city(stops, rng_fork(rng, 0), error);
    if (!even)
        return NULL;
    City *city = city_new(stops);
    city->position_kind = even->position_kind;
    memcpy(city->positions, even->positions, (size_t)stops * sizeof(Point));
    memcpy(city->demand, even->demand, (size_t)stops * (size_t)stops * sizeof(double));
    double scale = for_service ? rng_log_between(&rng, 1, 4.5) / mean_link_minutes(even) : 1;
    copy_links(city, even, scale, &rng);
    if (for_service && rng_below(&rng, 3))
        add_walks(city, even, scale);
    if (rng_below(&rng, 16) == 0)
        choose_terminals(city, even, &rng);
    city_free(even);
    /* This cannot fail: there is demand, the streets connect, and every link takes time. */
    city_finish(city, error);
    return city;
}
