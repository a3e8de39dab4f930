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

static Candidate candidate(Sketch sketch, int a, int b) {
    return (Candidate){squared_distance(sketch.spots[a], sketch.spots[b]), min_int(a, b),
                       max_int(a, b)};
}

/* A total order, so that the city does not depend on how qsort treats ties. */
static int shorter_first(const void *left, const void *right) {
    const Candidate *p = left, *q = right;
    if (p->squared_length != q->squared_length)
        return p->squared_length < q->squared_length ? -1 : 1;
    return p->a != q->a ? p->a - q->a : p->b - q->b;
}

static void scatter_stops(Sketch sketch, Rng *rng) {
    for (int stop = 0; stop < sketch.stops; stop++) {
        sketch.spots[stop].x = (uint16_t)rng_below(rng, SIDE_UNITS + 1);
        sketch.spots[stop].y = (uint16_t)rng_below(rng, SIDE_UNITS + 1);
    }
}

static void find_nearest(Sketch sketch, int stop, int count, int nearest[NEAREST]) {
    int64_t distances[NEAREST];
    for (int i = 0; i < count; i++)
        distances[i] = INT64_MAX;
    for (int other = 0; other < sketch.stops; other++) {
        int64_t distance = squared_distance(sketch.spots[stop], sketch.spots[other]);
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

static void link_nearest(Sketch sketch) {
    int count = min_int(NEAREST, sketch.stops - 1);
    int(*nearest)[NEAREST] = allocate((size_t)sketch.stops, sizeof *nearest);
    for (int stop = 0; stop < sketch.stops; stop++) {
        find_nearest(sketch, stop, count, nearest[stop]);
        for (int i = 0; i < count; i++) {
            int other = nearest[stop][i];
            bool linked = false;
            for (int j = 0; other < stop && j < count; j++)
                linked |= nearest[other][j] == stop;
            if (!linked)
                sketch_add_link(sketch, stop, other);
        }
    }
    free(nearest);
}

/* The last row may be short, so that any number of stops makes a nearly square grid. */
static void draw_grid(Sketch sketch, bool diagonals) {
    int columns = (int)ceil(sqrt(sketch.stops)), rows = (sketch.stops + columns - 1) / columns;
    for (int stop = 0; stop < sketch.stops; stop++) {
        int row = stop / columns, column = stop % columns, above = stop - columns;
        sketch.spots[stop] = (Spot){(uint16_t)(SIDE_UNITS / (columns - 1) * column),
                                    (uint16_t)(SIDE_UNITS / (rows - 1) * row)};
        if (column > 0)
            sketch_add_link(sketch, stop - 1, stop);
        if (row > 0)
            sketch_add_link(sketch, above, stop);
        if (diagonals && row > 0 && column > 0)
            sketch_add_link(sketch, above - 1, stop);
        if (diagonals && row > 0 && column < columns - 1)
            sketch_add_link(sketch, above + 1, stop);
    }
}

static void drop_links(Sketch sketch, Rng *rng) {
    int count = *sketch.link_count;
    *sketch.link_count = 0;
    for (int i = 0; i < count; i++) {
        Link link = sketch.links[i];
        sketch.links[i] = (Link){0};
        if (rng_uniform(rng) >= DROP_PROBABILITY)
            sketch_add_link(sketch, link.a, link.b);
    }
}

/* The stops - 1 links of the minimum spanning tree, by Prim's algorithm; shortest first. */
static Candidate *spanning_tree(Sketch sketch) {
    int count = sketch.stops - 1;
    /* From `done` on, each entry is the best way yet from a stop b into the tree. */
    Candidate *tree = NEW(Candidate, count);
    for (int i = 0; i < count; i++)
        tree[i] = (Candidate){INT64_MAX, 0, i + 1};
    for (int done = 0, newest = 0; done < count; done++) {
        int best = done;
        for (int i = done; i < count; i++) {
            int64_t distance = squared_distance(sketch.spots[newest], sketch.spots[tree[i].b]);
            if (distance < tree[i].squared_length)
                tree[i] = (Candidate){distance, newest, tree[i].b};
            if (tree[i].squared_length < tree[best].squared_length)
                best = i;
        }
        Candidate chosen = tree[best];
        tree[best] = tree[done];
        tree[done] = candidate(sketch, chosen.a, chosen.b);
        newest = chosen.b;
    }
    qsort(tree, (size_t)count, sizeof *tree, shorter_first);
    return tree;
}

/* Adds the shortest links that connect the streets: with none yet, the minimum spanning tree. */
static void connect_streets(Sketch sketch) {
    int *group = NEW(int, sketch.stops);
    groups_reset(group, sketch.stops);
    for (int i = 0; i < *sketch.link_count; i++)
        groups_join(group, sketch.links[i].a, sketch.links[i].b);
    Candidate *tree = spanning_tree(sketch);
    for (int i = 0; i < sketch.stops - 1; i++)
        if (groups_join(group, tree[i].a, tree[i].b))
            sketch_add_link(sketch, tree[i].a, tree[i].b);
    free(tree);
    free(group);
}

static void draw_thinned_streets(Sketch sketch, CityKind kind, Rng *rng) {
    for (int drawn = 0; drawn < REDRAWN_STOPS; drawn += sketch.stops) {
        memset(sketch.links, 0, *sketch.link_count * sizeof(Link));
        *sketch.link_count = 0;
        if (kind == CITY_4NN) {
            scatter_stops(sketch, rng);
            link_nearest(sketch);
        } else {
            draw_grid(sketch, kind == CITY_8GRID);
        }
        drop_links(sketch, rng);
        if (sketch_streets_connect(sketch))
            return;
    }
    connect_streets(sketch);
}

/* Counts the pairs of stops within reach of each other, and lists them if there is a list. */
static size_t pairs_within(Sketch sketch, int64_t squared_reach, Candidate *list) {
    size_t count = 0;
    for (int b = 1; b < sketch.stops; b++) {
        for (int a = 0; a < b; a++) {
            if (squared_distance(sketch.spots[a], sketch.spots[b]) > squared_reach)
                continue;
            if (list)
                list[count] = candidate(sketch, a, b);
            count++;
        }
    }
    return count;
}

/* At least the `wanted` shortest candidates, in order, without sorting every pair. */
static Candidate *shortest_candidates(Sketch sketch, int wanted) {
    int64_t squared_reach = 3 * (int64_t)SIDE_UNITS * SIDE_UNITS / sketch.stops;
    size_t count;
    while ((count = pairs_within(sketch, squared_reach, NULL)) < (size_t)wanted)
        squared_reach *= 2;
    Candidate *list = NEW(Candidate, count);
    pairs_within(sketch, squared_reach, list);
    qsort(list, count, sizeof *list, shorter_first);
    return list;
}

static void draw_tree_and_shortest_links(Sketch sketch, Rng *rng) {
    /* The fit to Mumford's cities. Up to 12 stops it asks for no more than the tree. */
    int wanted = max_int((int)lround(3.6 * sketch.stops - 34), sketch.stops - 1);
    scatter_stops(sketch, rng);
    connect_streets(sketch);
    Candidate *shortest = shortest_candidates(sketch, wanted);
    /* The tree's links are in the same order, so one pass finds those that are built already. */
    const Link *built = sketch.links, *tree_end = built + *sketch.link_count;
    for (const Candidate *next = shortest; *sketch.link_count < wanted; next++) {
        if (built < tree_end && built->a == next->a && built->b == next->b)
            built++;
        else
            sketch_add_link(sketch, next->a, next->b);
    }
    free(shortest);
}

bool sketch_generate(Sketch sketch, CityKind kind, Rng rng, Error *error) {
    for (int pair = 0; pair < sketch.stops * (sketch.stops - 1) / 2; pair++)
        sketch.trips[pair] =
            (uint16_t)(FEWEST_TRIPS + rng_below(&rng, MOST_TRIPS - FEWEST_TRIPS + 1));
    if (kind == CITY_VORONOI)
        return draw_voronoi_streets(sketch, &rng, error);
    if (kind == CITY_MST)
        draw_tree_and_shortest_links(sketch, &rng);
    else
        draw_thinned_streets(sketch, kind, &rng);
    return true;
}

City *generate_city(CityKind kind, int stops, Rng rng, Error *error) {
    if (!sketch_check_stops(stops, error))
        return NULL;
    uint16_t *words = NEW(uint16_t, sketch_words(stops));
    Sketch sketch = sketch_view(words, stops);
    City *city = NULL;
    if (sketch_generate(sketch, kind, rng, error))
        city = sketch_city(sketch, NO_AUGMENTATION);
    free(words);
    return city;
}
