/* All-pairs routing and the edge features. */
#include <math.h>
#include <string.h>

#include "test/conformance/fixtures.h"
#include "test/conformance/suite.h"

typedef struct {
    int networks, stops, routes, longest_route;
    uint32_t shortest_hop, longest_hop, transfer, typical;
    uint32_t growth; /* each network's hops take this much longer than the last one's */
    bool chained;    /* routes lie end to end, not at random with loops and crossings */
    bool one_way, totals_only;
    bool thinning; /* each network has fewer routes, down to none */
} AllPairsShape;

typedef struct {
    int runs;
    int32_t *run_starts;
    Call *calls;
} Timetable;

static uint32_t draw_hop(Rig *rig, const AllPairsShape *shape, int network) {
    int choices = (int)(shape->longest_hop - shape->shortest_hop) + 1;
    return shape->shortest_hop + network * shape->growth + rng_below(&rig->rng, choices);
}

static void add_run(Rig *rig, const AllPairsShape *shape, int network, const int32_t *first,
                    int length, int direction, Timetable *table) {
    Call *calls = table->calls + table->run_starts[table->runs];
    for (int k = 0; k < length; k++)
        calls[k] = (Call){first[k * direction], k ? draw_hop(rig, shape, network) : 0};
    table->run_starts[table->runs + 1] = table->run_starts[table->runs] + length;
    table->runs++;
}

static const int32_t *draw_walk(Rig *rig, int length, int stops) {
    int32_t *walk = draw_indices(rig, length, stops);
    for (int k = 1; k < length; k++)
        if (walk[k] == walk[k - 1])
            walk[k] = (walk[k] + 1) % stops;
    return walk;
}

static void add_routes(Rig *rig, const AllPairsShape *shape, int network, Timetable *table) {
    const int32_t *line = draw_permutation(rig, shape->stops);
    const int32_t *place = draw_permutation(rig, shape->routes);
    int routes = shape->routes;
    if (shape->thinning)
        routes -= routes * network / (shape->networks - 1);
    for (int route = 0; route < routes; route++) {
        int length = shape->longest_route;
        if (!shape->chained)
            length = 2 + rng_below(&rig->rng, length - 1);
        const int32_t *stops = shape->chained ? line + place[route] * (length - 1)
                                              : draw_walk(rig, length, shape->stops);
        add_run(rig, shape, network, stops, length, 1, table);
        if (!shape->one_way)
            add_run(rig, shape, network, stops + length - 1, length, -1, table);
    }
}

static void make_networks(Rig *rig, const AllPairsShape *shape, int cities, AllPairs *op) {
    int most_runs = 2 * shape->networks * shape->routes;
    RoutedNetwork *networks = TAKE(&rig->host, RoutedNetwork, shape->networks);
    Timetable table = {.run_starts = TAKE(&rig->host, int32_t, most_runs + 1),
                       .calls = TAKE(&rig->host, Call, most_runs * shape->longest_route)};
    table.run_starts[0] = 0;
    for (int n = 0; n < shape->networks; n++) {
        int first_run = table.runs;
        add_routes(rig, shape, n, &table);
        networks[n] = (RoutedNetwork){
            .city = (n + 1) % cities,
            .first_run = first_run,
            .runs = table.runs - first_run,
            .transfer_units = shape->transfer << n % 2,
            .typical_units = shape->typical,
            .unit_minutes = n % 3 ? 0.1f : 1,
        };
    }
    op->networks = UPLOAD(rig, networks, shape->networks);
    op->run_starts = UPLOAD(rig, table.run_starts, table.runs + 1);
    op->calls = UPLOAD(rig, table.calls, table.run_starts[table.runs]);
}

/* One by one, since each has a magnitude of its own. */
static void note_totals(Rig *rig, const AllPairs *op) {
    const JourneyTotals *totals = rig_download(rig, op->totals);
    for (int n = 0; n < op->count; n++) {
        float trip_minutes = (float)totals[n].trip_minutes, served = (float)totals[n].served;
        rig_note(rig, "trip_minutes", ROLE_FLOATS, &trip_minutes, sizeof(float));
        rig_note(rig, "served", ROLE_FLOATS, &served, sizeof(float));
        rig_note(rig, "unconnected_pairs", ROLE_EXACT, &totals[n].unconnected_pairs,
                 sizeof(int64_t));
    }
}

static void note_unpadded(Rig *rig, const char *name, const AllPairs *op, const void *matrices,
                          size_t size) {
    int stops = op->cities.stops, rows = op->count * stops;
    char *host = rig_download(rig, matrices);
    for (int row = 0; row < rows; row++)
        memmove(host + row * size * stops, host + row * size * origin_stride(stops), size * stops);
    rig_note(rig, name, ROLE_EXACT, host, rows * size * stops);
}

static void exercise_all_pairs(Rig *rig, const void *given) {
    const AllPairsShape *shape = given;
    int cities = min_int(shape->networks, 3);
    size_t entries = (size_t)shape->networks * shape->stops * origin_stride(shape->stops);
    AllPairs op = {.count = shape->networks, .cities.stops = shape->stops};
    op.cities.demand = make_demand(rig, cities, shape->stops, 0.8f);
    make_networks(rig, shape, cities, &op);
    op.totals = rig_scratch(rig, op.count * sizeof(JourneyTotals));
    if (!shape->totals_only) {
        op.minutes = rig_scratch(rig, entries * sizeof(float));
        op.boardings = rig_scratch(rig, entries);
    }
    RUN(rig, transit.all_pairs, &op);
    if (!shape->totals_only) {
        note_unpadded(rig, "minutes", &op, op.minutes, sizeof(float));
        note_unpadded(rig, "boardings", &op, op.boardings, 1);
    }
    note_totals(rig, &op);
}

void test_all_pairs(void **state) {
    /* Networks, stops, routes and their length; then hops, transfer and the guess, in units. */
    static const AllPairsShape shapes[] = {
        {1, 2, 0, 2, 1, 9, 5, 40, .one_way = false}, /* no runs at all */
        {3, 3, 1, 2, 1, 9, 5, 40, .one_way = true},
        {4, 4, 3, 6, 0, 0, 0, 0, .thinning = true}, /* nothing takes any time */
        {4, 5, 2, 4, 0, 2, 5, 40, .one_way = true},
        {5, 15, 6, 8, 2, 10, 5, 60, .thinning = true},
        {6, 20, 10, 12, 0, 9, 0, 60, .thinning = true},
        {3, 20, 10, 12, 1, 9, 5, 60, .totals_only = true},
        {3, 20, 10, 12, 1, 600, 5, 60, .one_way = false},  /* single hops overflow 8 bits */
        {3, 20, 10, 6, 1, 9, 300, 60, .one_way = false},   /* so do transfers */
        {3, 20, 10, 6, 1, 9, 70000, 60, .one_way = false}, /* and 16 bits */
        {5, 20, 10, 8, 1, 9, 5, 60, .growth = 9000},       /* every width in one batch */
        {2, 33, 16, 3, 10, 40, 5, 100, .chained = true},   /* the guess is too low */
        {2, 33, 16, 3, 10, 40, 5, 100, .chained = true, .totals_only = true},
        {2, 33, 32, 2, 3000, 9000, 500, 20000, .chained = true},
        {2, 33, 12, 9, 1, 9, 5, 1000000, .one_way = true}, /* and too high */
        {2, 33, 8, 5, 1 << 23, 1 << 24, 1 << 22, 1 << 29, .chained = true},
        {2, 64, 20, 12, 100, 900, 500, 9000, .totals_only = true},
        {2, 65, 20, 12, 0, 90000, 30000, 900000, .totals_only = true},
        {1, 127, 60, 25, 1, 9, 5, 90, .one_way = false},
        {1, 127, 20, 15, 100, 900, 500, 9000, .one_way = true},
        {1, LARGE, 60, 20, 1, 30, 5, 120, .one_way = false},
        {1, LARGE, 1, LARGE, 1, 1, 5, 100, .chained = true, .totals_only = true},
    };
    COMPARE_WITH_TWIN(state, exercise_all_pairs, shapes);
}

/* Journeys a unit apart on both sides of the largest number that a narrow lane holds. */
void test_all_pairs_at_lane_limits(void **state) {
    static const AllPairsShape shapes[] = {
        {20, 2, 1, 2, 240, 240, 0, 100, .growth = 1, .chained = true},
        {20, 2, 1, 2, 240, 240, 5, 100, .growth = 1, .chained = true},
        {20, 3, 2, 2, 112, 113, 5, 100, .growth = 1, .chained = true},
        {20, 3, 1, 3, 112, 113, 5, 100, .growth = 1, .chained = true, .totals_only = true},
        {20, 2, 1, 2, 65520, 65520, 0, 100, .growth = 1, .chained = true},
        {20, 2, 1, 2, 65520, 65520, 5, 9000, .growth = 1, .chained = true},
        {20, 3, 2, 2, 32752, 32753, 5, 9000, .growth = 1, .chained = true},
    };
    COMPARE_WITH_TWIN(state, exercise_all_pairs, shapes);
}

typedef struct {
    int count, cities, stops;
} EdgeFeaturesShape;

/* Not symmetric, so that reading entry [j][i] shows. */
static void make_journeys(Rig *rig, EdgeFeatures *op) {
    int stops = op->cities.stops, stride = origin_stride(stops);
    int entries = op->count * stops * stride;
    float *minutes = draw_floats(rig, entries, BETWEEN(0, 8));
    uint8_t *boardings = TAKE(&rig->host, uint8_t, entries);
    for (int k = 0; k < entries; k++) {
        int from = k % stride, to = k / stride % stops;
        boardings[k] = from == to ? 0 : 1 + rng_below(&rig->rng, MANY_BOARDINGS);
        if (from >= stops)
            minutes[k] = NAN;
        else if (boardings[k] == MANY_BOARDINGS && rng_below(&rig->rng, 2))
            minutes[k] = INFINITY;
        else if (from == to || rng_below(&rig->rng, 16) == 0)
            minutes[k] = 0;
    }
    op->minutes = UPLOAD(rig, minutes, entries);
    op->boardings = UPLOAD(rig, boardings, entries);
}

static void exercise_edge_features(Rig *rig, const void *given) {
    const EdgeFeaturesShape *shape = given;
    int pairs = pair_count(shape->stops);
    EdgeFeatures op = {.count = shape->count, .cities.stops = shape->stops};
    /* On a grid, so that some links take no time. */
    op.cities.link_minutes = rig_input(rig, shape->cities * pairs, ON_GRID(4, 0.5f));
    op.cities.pair_demand = rig_input(rig, shape->cities * pairs, BETWEEN(0, 8));
    op.cities.drive_minutes = rig_input(rig, shape->cities * pairs, BETWEEN(0, 8));
    const int32_t *city = draw_indices(rig, op.count, shape->cities);
    op.city = UPLOAD(rig, city, op.count);
    make_journeys(rig, &op);
    memcpy(op.mean, draw_floats(rig, EDGE_FEATURES, BETWEEN(0, 1)), sizeof op.mean);
    memcpy(op.scale, draw_floats(rig, EDGE_FEATURES, BETWEEN(0.5f, 2)), sizeof op.scale);
    op.edges = rig_output(rig, "edges", op.count * pairs * EDGE_FEATURES);
    RUN(rig, transit.edge_features, &op);
}

void test_edge_features(void **state) {
    static const EdgeFeaturesShape shapes[] = {
        {1, 1, 2},  {3, 2, 3},  {4, 4, 5},   {2, 3, 15},    {5, 3, 20},
        {2, 2, 33}, {2, 2, 64}, {1, 2, 127}, {1, 1, LARGE},
    };
    COMPARE_WITH_TWIN(state, exercise_edge_features, shapes);
}

/* The first network serves nobody. */
static void exercise_journey_features(Rig *rig, const void *given) {
    JourneyFeatures op = {.count = *(const int *)given};
    JourneyTotals *totals = TAKE(&rig->host, JourneyTotals, op.count);
    CityTotals *cities = TAKE(&rig->host, CityTotals, op.count);
    for (int i = 0; i < op.count; i++) {
        double served = i ? rng_uniform(&rig->rng) : 0;
        totals[i] = (JourneyTotals){served * rng_between(&rig->rng, 10, 60), served,
                                    rng_below(&rig->rng, 400)};
        cities[i] = (CityTotals){400, (float)rng_between(&rig->rng, 10, 30)};
    }
    op.totals = UPLOAD(rig, totals, op.count);
    op.cities = UPLOAD(rig, cities, op.count);
    memcpy(op.mean, draw_floats(rig, JOURNEY_FEATURES, BETWEEN(0, 1)), sizeof op.mean);
    memcpy(op.scale, draw_floats(rig, JOURNEY_FEATURES, BETWEEN(0.5f, 2)), sizeof op.scale);
    op.features = rig_output(rig, "features", op.count * JOURNEY_FEATURES);
    RUN(rig, transit.journey_features, &op);
}

void test_journey_features(void **state) {
    static const int counts[] = {1, 15, 33, 127, LARGE};
    COMPARE_WITH_TWIN(state, exercise_journey_features, counts);
}

typedef struct {
    EdgeFeaturesShape states;
    int listed; /* 0 for all pairs */
} SavingsShape;

/* In short runs of one state, with rides that are often just a link. */
static const ListedPair *make_rides(Rig *rig, const PairSavings *op) {
    int stops = op->cities.stops, state = 0;
    ListedPair *list = TAKE(&rig->host, ListedPair, op->rows);
    for (int k = 0; k < op->rows; k++) {
        state = rng_below(&rig->rng, 12) ? state : rng_below(&rig->rng, op->count);
        int i = rng_below(&rig->rng, stops), j = (i + 1 + rng_below(&rig->rng, stops - 1)) % stops;
        list[k] = (ListedPair){state * stops + i, state * stops + j,
                               0.5f * (float)rng_below(&rig->rng, 12)};
    }
    return UPLOAD(rig, list, op->rows);
}

static void exercise_pair_savings(Rig *rig, const void *given) {
    const SavingsShape *shape = given;
    int count = shape->states.count, stops = shape->states.stops,
        facts = shape->states.cities * pair_count(stops);
    EdgeFeatures routed = {.count = count, .cities.stops = stops};
    make_journeys(rig, &routed);
    PairSavings op = {.count = count, .cities.stops = stops, .minutes = routed.minutes};
    op.rows = shape->listed ? shape->listed : count * pair_count(stops);
    op.list = shape->listed ? make_rides(rig, &op) : NULL;
    op.cities.link_minutes = rig_input(rig, facts, ON_GRID(4, 0.5f));
    op.cities.drive_minutes = rig_input(rig, facts, (Distribution){0, 8, 0.5f, 0});
    op.cities.pair_demand = rig_input(rig, facts, BETWEEN(0, 3));
    op.through_demand = rig_input(rig, facts, BETWEEN(0, 30));
    const int32_t *city = draw_indices(rig, count, shape->states.cities);
    op.city = UPLOAD(rig, city, count);
    op.prices =
        (const Prices *)rig_input(rig, count * sizeof(Prices) / sizeof(float), BETWEEN(0.1f, 2));
    op.stops = (const StopFacts *)rig_input(
        rig, (size_t)count * stops * sizeof(StopFacts) / sizeof(float), BETWEEN(0, 2));
    op.features = rig_output(rig, "features", (size_t)op.rows * SAVING_FEATURES);
    RUN(rig, transit.pair_savings, &op);
}

void test_pair_savings(void **state) {
    static const SavingsShape shapes[] = {
        {{1, 1, 2}, 0},   {{3, 2, 3}, 0}, {{2, 3, 17}, 0}, {{2, 2, 64}, 0},
        {{1, 2, 127}, 0}, {{1, 1, 2}, 1}, {{4, 2, 5}, 33}, {{3, 3, 70}, 1000},
    };
    COMPARE_WITH_TWIN(state, exercise_pair_savings, shapes);
}
