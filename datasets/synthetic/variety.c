#include "datasets/synthetic/variety.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "datasets/synthetic/generate.h"
#include "datasets/synthetic/packed_city.h"
#include "transit/model/groups.h"

static const double SHORTEST_MEAN_LINK = 1, LONGEST_MEAN_LINK = 8; /* minutes */
static const double BUSIEST_PAIR = 20000;

typedef enum { DEMAND_EVEN, DEMAND_GRAVITY, DEMAND_CENTRES, DEMAND_KINDS } DemandKind;

static double metres_between(PackedCity packed, int a, int b) {
    return sqrt((double)squared_distance(packed.spots[a], packed.spots[b])) / UNITS_PER_METRE;
}

/* Keeps a random spanning tree, and that share of the other links. */
static void thin_streets(PackedCity packed, double share, Rng *rng) {
    int count = *packed.link_count, *order = NEW(int, count), *group = NEW(int, packed.stops);
    bool *kept = NEW(bool, count);
    for (int i = 0; i < count; i++)
        order[i] = i;
    rng_shuffle(rng, order, count);
    groups_reset(group, packed.stops);
    for (int i = 0; i < count; i++) {
        Link link = packed.links[order[i]];
        kept[order[i]] = groups_join(group, link.a, link.b) || rng_uniform(rng) < share;
    }
    *packed.link_count = 0;
    for (int i = 0; i < count; i++)
        if (kept[i])
            packed_city_add_link(packed, packed.links[i].a, packed.links[i].b);
    free(order);
    free(group);
    free(kept);
}

/* With centres, some stops have no demand at all. The first two always have some. */
static void draw_masses(PackedCity packed, DemandKind kind, double *masses, Rng *rng) {
    int centres[] = {rng_below(rng, packed.stops), rng_below(rng, packed.stops)};
    double empty = kind == DEMAND_CENTRES ? rng_between(rng, 0, 0.8) : 0;
    for (int stop = 0; stop < packed.stops; stop++) {
        masses[stop] = rng_log_between(rng, 0.1, 1);
        for (int c = 0; kind == DEMAND_CENTRES && c < COUNT_OF(centres); c++)
            masses[stop] *=
                1 + 6 * exp(-8 * metres_between(packed, stop, centres[c]) / SIDE_METRES);
        masses[stop] *= stop < 2 || rng_uniform(rng) >= empty;
    }
}

static void redraw_demand(PackedCity packed, DemandKind kind, Rng *rng) {
    int pairs = packed.stops * (packed.stops - 1) / 2;
    double *masses = NEW(double, packed.stops), *pulls = NEW(double, pairs), most = 0;
    double reach = SIDE_METRES * rng_log_between(rng, 0.15, 2);
    draw_masses(packed, kind, masses, rng);
    for (int a = 1, pair = 0; a < packed.stops; a++)
        for (int b = 0; b < a; b++, pair++) {
            pulls[pair] = masses[a] * masses[b] * exp(-metres_between(packed, a, b) / reach) *
                          packed.trips[pair];
            most = fmax(most, pulls[pair]);
        }
    for (int pair = 0; pair < pairs; pair++)
        packed.trips[pair] = (uint16_t)ceil(BUSIEST_PAIR * pulls[pair] / most);
    free(masses);
    free(pulls);
}

static double mean_link_minutes(PackedCity packed) {
    double metres = 0;
    for (int i = 0; i < *packed.link_count; i++)
        metres += metres_between(packed, packed.links[i].a, packed.links[i].b);
    return metres / *packed.link_count / METRES_PER_MINUTE;
}

City *generate_varied_city(int stops, Rng rng, Error *error) {
    uint16_t *words = NEW(uint16_t, packed_city_words(stops));
    PackedCity packed = packed_city_view(words, stops);
    City *city = NULL;
    if (packed_city_generate(packed, (CityKind)rng_below(&rng, CITY_KINDS), rng_fork(rng, 0),
                             error)) {
        if (rng_below(&rng, 3) == 0)
            thin_streets(packed, rng_between(&rng, 0.2, 0.7), &rng);
        DemandKind kind = (DemandKind)rng_below(&rng, DEMAND_KINDS);
        if (kind != DEMAND_EVEN)
            redraw_demand(packed, kind, &rng);
        Augmentation change = NO_AUGMENTATION;
        change.size = rng_log_between(&rng, SHORTEST_MEAN_LINK, LONGEST_MEAN_LINK) /
                      mean_link_minutes(packed);
        city = packed_city_unpack(packed, change);
    }
    free(words);
    return city;
}
