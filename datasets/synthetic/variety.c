#include "datasets/synthetic/variety.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "datasets/synthetic/packed_city.h"
#include "transit/model/groups.h"

static const double SHORTEST_MEAN_LINK = 1, LONGEST_MEAN_LINK = 8; /* minutes */
static const double BUSIEST_PAIR = 20000;

typedef enum { DEMAND_EVEN, DEMAND_GRAVITY, DEMAND_CENTRES, DEMAND_KINDS } DemandKind;

static double metres_between(Sketch sketch, int a, int b) {
    return sqrt((double)squared_distance(sketch.spots[a], sketch.spots[b])) / UNITS_PER_METRE;
}

/* Keeps a random spanning tree, and that share of the other links. */
static void thin_streets(Sketch sketch, double share, Rng *rng) {
    int count = *sketch.link_count, *order = NEW(int, count), *group = NEW(int, sketch.stops);
    bool *kept = NEW(bool, count);
    for (int i = 0; i < count; i++)
        order[i] = i;
    rng_shuffle(rng, order, count);
    groups_reset(group, sketch.stops);
    for (int i = 0; i < count; i++) {
        Link link = sketch.links[order[i]];
        kept[order[i]] = groups_join(group, link.a, link.b) || rng_uniform(rng) < share;
    }
    *sketch.link_count = 0;
    for (int i = 0; i < count; i++)
        if (kept[i])
            sketch_add_link(sketch, sketch.links[i].a, sketch.links[i].b);
    free(order);
    free(group);
    free(kept);
}

/* With centres, some stops have no demand at all. The first two always have some. */
static void draw_masses(Sketch sketch, DemandKind kind, double *masses, Rng *rng) {
    int centres[] = {rng_below(rng, sketch.stops), rng_below(rng, sketch.stops)};
    double empty = kind == DEMAND_CENTRES ? rng_between(rng, 0, 0.8) : 0;
    for (int stop = 0; stop < sketch.stops; stop++) {
        masses[stop] = rng_log_between(rng, 0.1, 1);
        for (int c = 0; kind == DEMAND_CENTRES && c < COUNT_OF(centres); c++)
            masses[stop] *=
                1 + 6 * exp(-8 * metres_between(sketch, stop, centres[c]) / SIDE_METRES);
        masses[stop] *= stop < 2 || rng_uniform(rng) >= empty;
    }
}

static void redraw_demand(Sketch sketch, DemandKind kind, Rng *rng) {
    int pairs = sketch.stops * (sketch.stops - 1) / 2;
    double *masses = NEW(double, sketch.stops), *pulls = NEW(double, pairs), most = 0;
    double reach = SIDE_METRES * rng_log_between(rng, 0.15, 2);
    draw_masses(sketch, kind, masses, rng);
    for (int a = 1, pair = 0; a < sketch.stops; a++)
        for (int b = 0; b < a; b++, pair++) {
            pulls[pair] = masses[a] * masses[b] * exp(-metres_between(sketch, a, b) / reach) *
                          sketch.trips[pair];
            most = fmax(most, pulls[pair]);
        }
    for (int pair = 0; pair < pairs; pair++)
        sketch.trips[pair] = (uint16_t)ceil(BUSIEST_PAIR * pulls[pair] / most);
    free(masses);
    free(pulls);
}

static double mean_link_minutes(Sketch sketch) {
    double metres = 0;
    for (int i = 0; i < *sketch.link_count; i++)
        metres += metres_between(sketch, sketch.links[i].a, sketch.links[i].b);
    return metres / *sketch.link_count / METRES_PER_MINUTE;
}

City *generate_varied_city(int stops, Rng rng, Error *error) {
    uint16_t *words = NEW(uint16_t, sketch_words(stops));
    Sketch sketch = sketch_view(words, stops);
    City *city = NULL;
    if (sketch_generate(sketch, (CityKind)rng_below(&rng, CITY_KINDS), rng_fork(rng, 0), error)) {
        if (rng_below(&rng, 3) == 0)
            thin_streets(sketch, rng_between(&rng, 0.2, 0.7), &rng);
        DemandKind kind = (DemandKind)rng_below(&rng, DEMAND_KINDS);
        if (kind != DEMAND_EVEN)
            redraw_demand(sketch, kind, &rng);
        Augmentation change = NO_AUGMENTATION;
        change.size = rng_log_between(&rng, SHORTEST_MEAN_LINK, LONGEST_MEAN_LINK) /
                      mean_link_minutes(sketch);
        city = sketch_city(sketch, change);
    }
    free(words);
    return city;
}
