#include "datasets/synthetic/generate.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "datasets/synthetic/packed_city.h"
#include "datasets/synthetic/voronoi.h"
#include "transit/model/groups.h"

enum { NEAREST = 4, FEWEST_TRIPS = 60, MOST_TRIPS = 800 };
static const float DROP_PROBABILITY = 0.3f;

/* A small city is redrawn until it is connected, as in the paper. A large one almost never is, so
 * it is repaired once this many stops have been drawn in all. */
enum { REDRAWN_STOPS = 4000 };

const char *city_kind_name(CityKind kind) {
    static const char *const names[CITY_KINDS] = {"4nn", "4grid", "8grid", "voronoi", "mst"};
    return names[kind];
}

/* A link that could be built, with a < b. */
typedef struct {
    int64_t squared_length;
    int a, b;
} Candidate;

static Candidate candidate(PackedCity packed, int a, int b) {
    return (Candidate){squared_distance(packed.spots[a], packed.spots[b]), min_int(a, b),
                       max_int(a, b)};
}

/* A total order, so that the city does not depend on how qsort treats ties. */
static int shorter_first(const void *left, const void *right) {
    const Candidate *p = left, *q = right;
    if (p->squared_length != q->squared_length)
        return p->squared_length < q->squared_length ? -1 : 1;
    return p->a != q->a ? p->a - q->a : p->b - q->b;
}

static void scatter_stops(PackedCity packed, Rng *rng) {
    for (int stop = 0; stop < packed.stops; stop++) {
        packed.spots[stop].x = (uint16_t)rng_below(rng, SIDE_UNITS + 1);
        packed.spots[stop].y = (uint16_t)rng_below(rng, SIDE_UNITS + 1);
    }
}

static void find_nearest(PackedCity packed, int stop, int count, int nearest[NEAREST]) {
    int64_t distances[NEAREST];
    for (int i = 0; i < count; i++)
        distances[i] = INT64_MAX;
    for (int other = 0; other < packed.stops; other++) {
        int64_t distance = squared_distance(packed.spots[stop], packed.spots[other]);
        if (other == stop || distance >= distances[count - 1])
            continue;
        int i = count - 1;
        for (; i > 0 && distance < distances[i - 1]; i--) {
            distances[i] = distances[i - 1];
            nearest[i] = nearest[i - 1];
        }
        distances[i] = distance;
        nearest[i] = other;
    }
}

static void link_nearest(PackedCity packed) {
    int count = min_int(NEAREST, packed.stops - 1);
    int(*nearest)[NEAREST] = allocate((size_t)packed.stops, sizeof *nearest);
    for (int stop = 0; stop < packed.stops; stop++) {
        find_nearest(packed, stop, count, nearest[stop]);
        for (int i = 0; i < count; i++) {
            int other = nearest[stop][i];
            bool linked = false;
            for (int j = 0; other < stop && j < count; j++)
                linked |= nearest[other][j] == stop;
            if (!linked)
                packed_city_add_link(packed, stop, other);
        }
    }
    free(nearest);
}

/* The last row may be short, so that any number of stops makes a nearly square grid. */
static void draw_grid(PackedCity packed, bool diagonals) {
    int columns = (int)ceil(sqrt(packed.stops)), rows = (packed.stops + columns - 1) / columns;
    for (int stop = 0; stop < packed.stops; stop++) {
        int row = stop / columns, column = stop % columns, above = stop - columns;
        packed.spots[stop] = (Spot){(uint16_t)(SIDE_UNITS / (columns - 1) * column),
                                    (uint16_t)(SIDE_UNITS / (rows - 1) * row)};
        if (column > 0)
            packed_city_add_link(packed, stop - 1, stop);
        if (row > 0)
            packed_city_add_link(packed, above, stop);
        if (diagonals && row > 0 && column > 0)
            packed_city_add_link(packed, above - 1, stop);
        if (diagonals && row > 0 && column < columns - 1)
            packed_city_add_link(packed, above + 1, stop);
    }
}

static void drop_links(PackedCity packed, Rng *rng) {
    int count = *packed.link_count;
    *packed.link_count = 0;
    for (int i = 0; i < count; i++) {
        Link link = packed.links[i];
        packed.links[i] = (Link){0};
        if (rng_uniform(rng) >= DROP_PROBABILITY)
            packed_city_add_link(packed, link.a, link.b);
    }
}

/* The stops - 1 links of the minimum spanning tree, by Prim's algorithm; shortest first. */
static Candidate *spanning_tree(PackedCity packed) {
    int count = packed.stops - 1;
    /* From `done` on, each entry is the best way yet from a stop b into the tree. */
    Candidate *tree = NEW(Candidate, count);
    for (int i = 0; i < count; i++)
        tree[i] = (Candidate){INT64_MAX, 0, i + 1};
    for (int done = 0, newest = 0; done < count; done++) {
        int best = done;
        for (int i = done; i < count; i++) {
            int64_t distance = squared_distance(packed.spots[newest], packed.spots[tree[i].b]);
            if (distance < tree[i].squared_length)
                tree[i] = (Candidate){distance, newest, tree[i].b};
            if (tree[i].squared_length < tree[best].squared_length)
                best = i;
        }
        Candidate chosen = tree[best];
        tree[best] = tree[done];
        tree[done] = candidate(packed, chosen.a, chosen.b);
        newest = chosen.b;
    }
    qsort(tree, (size_t)count, sizeof *tree, shorter_first);
    return tree;
}

/* Adds the shortest links that connect the streets: with none yet, the minimum spanning tree. */
static void connect_streets(PackedCity packed) {
    int *group = NEW(int, packed.stops);
    groups_reset(group, packed.stops);
    for (int i = 0; i < *packed.link_count; i++)
        groups_join(group, packed.links[i].a, packed.links[i].b);
    Candidate *tree = spanning_tree(packed);
    for (int i = 0; i < packed.stops - 1; i++)
        if (groups_join(group, tree[i].a, tree[i].b))
            packed_city_add_link(packed, tree[i].a, tree[i].b);
    free(tree);
    free(group);
}

static void draw_thinned_streets(PackedCity packed, CityKind kind, Rng *rng) {
    for (int drawn = 0; drawn < REDRAWN_STOPS; drawn += packed.stops) {
        memset(packed.links, 0, *packed.link_count * sizeof(Link));
        *packed.link_count = 0;
        if (kind == CITY_4NN) {
            scatter_stops(packed, rng);
            link_nearest(packed);
        } else {
            draw_grid(packed, kind == CITY_8GRID);
        }
        drop_links(packed, rng);
        if (packed_city_streets_connect(packed))
            return;
    }
    connect_streets(packed);
}

/* Counts the pairs of stops within reach of each other, and lists them if there is a list. */
static size_t pairs_within(PackedCity packed, int64_t squared_reach, Candidate *list) {
    size_t count = 0;
    for (int b = 1; b < packed.stops; b++) {
        for (int a = 0; a < b; a++) {
            if (squared_distance(packed.spots[a], packed.spots[b]) > squared_reach)
                continue;
            if (list)
                list[count] = candidate(packed, a, b);
            count++;
        }
    }
    return count;
}

/* At least the `wanted` shortest candidates, in order, without sorting every pair. */
static Candidate *shortest_candidates(PackedCity packed, int wanted) {
    int64_t squared_reach = 3 * (int64_t)SIDE_UNITS * SIDE_UNITS / packed.stops;
    size_t count;
    while ((count = pairs_within(packed, squared_reach, NULL)) < (size_t)wanted)
        squared_reach *= 2;
    Candidate *list = NEW(Candidate, count);
    pairs_within(packed, squared_reach, list);
    qsort(list, count, sizeof *list, shorter_first);
    return list;
}

static void draw_tree_and_shortest_links(PackedCity packed, Rng *rng) {
    /* The fit to Mumford's cities. Up to 12 stops it asks for no more than the tree. */
    int wanted = max_int((int)lround(3.6 * packed.stops - 34), packed.stops - 1);
    scatter_stops(packed, rng);
    connect_streets(packed);
    Candidate *shortest = shortest_candidates(packed, wanted);
    /* The tree's links are in the same order, so one pass finds those that are built already. */
    const Link *built = packed.links, *tree_end = built + *packed.link_count;
    for (const Candidate *next = shortest; *packed.link_count < wanted; next++) {
        if (built < tree_end && built->a == next->a && built->b == next->b)
            built++;
        else
            packed_city_add_link(packed, next->a, next->b);
    }
    free(shortest);
}

bool check_generated_stops(int stops, Error *error) {
    if (stops < MIN_GENERATED_STOPS || stops > MAX_CITY_STOPS)
        return fail_input(error, "`stops` must be from %d to %d for a synthetic city, not %d",
                          MIN_GENERATED_STOPS, MAX_CITY_STOPS, stops);
    return true;
}

bool packed_city_generate(PackedCity packed, CityKind kind, Rng rng, Error *error) {
    for (int pair = 0; pair < packed.stops * (packed.stops - 1) / 2; pair++)
        packed.trips[pair] =
            (uint16_t)(FEWEST_TRIPS + rng_below(&rng, MOST_TRIPS - FEWEST_TRIPS + 1));
    if (kind == CITY_VORONOI)
        return draw_voronoi_streets(packed, &rng, error);
    if (kind == CITY_MST)
        draw_tree_and_shortest_links(packed, &rng);
    else
        draw_thinned_streets(packed, kind, &rng);
    return true;
}

City *generate_city(CityKind kind, int stops, Rng rng, Error *error) {
    if (!check_generated_stops(stops, error))
        return NULL;
    uint16_t *words = NEW(uint16_t, packed_city_words(stops));
    PackedCity packed = packed_city_view(words, stops);
    City *city = NULL;
    if (packed_city_generate(packed, kind, rng, error))
        city = packed_city_unpack(packed, NO_AUGMENTATION);
    free(words);
    return city;
}
