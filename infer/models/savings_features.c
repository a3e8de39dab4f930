#include "infer/models/savings_features.h"

#include <math.h>

#include "base/memory.h"
#include "infer/prices.h"

static const float STOPS_A_UNIT = 4;
enum { AMPLE_ROOM = 12 };

static void count_calls(const Network *network, int *calls) {
    for (const Route *route = network->routes; route != network_end(network); route++)
        for (int i = 0; i < route->length; i++)
            calls[route->stops[i]]++;
}

/* A stop is worth more if it is still to be connected, has demand and few routes, or lies where
 * links are short. One with few links may trap a route before it is long enough. */
static void describe_stops(const Problem *problem, const Profile *profile, const Network *network,
                           Coverage coverage, Prices prices, StopFacts *facts, Arena *arena) {
    int *calls = TAKE_ZEROS(arena, int, problem->city->stops);
    count_calls(&problem->fixed, calls);
    count_calls(network, calls);
    float for_both = prices.for_riders + prices.for_operator;
    for (int stop = 0; stop < problem->city->stops; stop++) {
        float demand = profile->stop_demand[stop];
        float links = (float)max_int(city_links_at(problem->city, stop), 1);
        float unconnected = demand > 0 ? 1 / (float)coverage.sizes[coverage.group[stop]] : 0;
        float underserved = demand / (1 + (float)calls[stop]);
        float dead_end = problem->limits.min_stops > 2 ? 4 / (links * links) : 0;
        facts[stop] =
            (StopFacts){demand,
                        {prices.for_riders, prices.for_operator, prices.join * unconnected,
                         prices.for_riders * underserved,
                         prices.for_operator * profile->crowding[stop], for_both * dead_end}};
    }
}

static void describe_plan(const Problem *problem, const Network *network, Prices prices, int joins,
                          float features[SAVINGS_PLAN_FEATURES]) {
    float routes = (float)problem->limits.routes, left = routes - (float)network->count;
    float room = (float)route_room(problem);
    features[0] = prices.for_riders / (prices.for_riders + prices.for_operator);
    features[1] = sqrtf(features[0]);
    features[2] = left / routes;
    features[3] = left <= 1;
    features[4] = joins > 0;
    features[5] = fminf((float)joins / (left * room), 1);
    features[6] = fminf((float)joins / room, 1);
    features[7] = logf(room / 16);
    features[8] = logf(routes * room / (float)problem->city->stops / 6);
}

Savings observe_savings(const Batch *batch) {
    Worker *worker = batch->tape->worker;
    const CityBatch *cities = batch->cities;
    int count = batch->count, stops = cities->stops;
    Prices *prices = TAKE(&worker->host, Prices, count);
    StopFacts *facts = TAKE(&worker->host, StopFacts, count * stops);
    float(*plans)[SAVINGS_PLAN_FEATURES] = arena_take(&worker->host, count * sizeof *plans);
    for (int state = 0; state < count; state++) {
        const Episode *episode = batch_first_copy(batch, state);
        const Problem *problem = &cities->problems[episode->problem];
        const Profile *profile = &cities->profiles[episode->problem];
        Coverage coverage = find_coverage(problem, profile, episode->network, &worker->host);
        prices[state] = find_prices(problem, profile, episode->network->count, coverage.joins);
        describe_stops(problem, profile, episode->network, coverage, prices[state],
                       facts + (size_t)state * stops, &worker->host);
        describe_plan(problem, episode->network, prices[state], coverage.joins, plans[state]);
    }
    Tensor *summary = tensor_new(batch->tape, count, JOURNEY_FEATURES);
    Journeys journeys =
        observe_journeys(batch, (const float[]){0, 0, 1}, (const float[]){0.1f, 1, 1}, summary);
    Savings seen = {.op = {.count = count,
                           .cities = cities->arrays,
                           .through_demand = cities->through_demand,
                           .city = batch->problem,
                           .prices = UPLOAD(worker, prices, count),
                           .stops = UPLOAD(worker, facts, count * stops),
                           .minutes = journeys.minutes}};
    Rows state[] = {
        {.tensor = tensor_from(batch->tape, count, SAVINGS_PLAN_FEATURES, (float *)plans)},
        {.tensor = summary}};
    seen.state = op_concatenate(batch->tape, count, 2, state);
    return seen;
}

Tensor *savings_of_pairs(const Batch *batch, const Savings *seen, PairList list) {
    PairSavings op = seen->op;
    op.rows = list.pairs ? list.count : batch->count * pair_count(batch->cities->stops);
    op.list = list.pairs;
    Tensor *features = tensor_new(batch->tape, op.rows, SAVING_FEATURES);
    op.features = features->data;
    CALL(batch->tape->worker, transit.pair_savings, &op);
    return features;
}

/* The stops that a route still needs and still has room for, and whether it has begun. */
Tensor *savings_context(const Batch *batch, const Savings *seen, int count, const int32_t *which) {
    float(*routes)[SAVINGS_ROUTE_FEATURES] =
        arena_take(&batch->tape->worker->host, count * sizeof *routes);
    for (int i = 0; i < count; i++) {
        const Episode *episode = which ? &batch->episodes[which[i]] : batch_first_copy(batch, i);
        const Problem *problem = &batch->cities->problems[episode->problem];
        int length = which ? episode_route(episode)->length : 0;
        routes[i][0] = (float)max_int(problem->limits.min_stops - length, 0) / STOPS_A_UNIT;
        routes[i][1] = (float)min_int(route_room(problem) - length, AMPLE_ROOM) / STOPS_A_UNIT;
        routes[i][2] = which != NULL;
    }
    Rows parts[] = {
        {.tensor = tensor_from(batch->tape, count, SAVINGS_ROUTE_FEATURES, (float *)routes)},
        {seen->state, batch_states(batch, count, which)}};
    return op_concatenate(batch->tape, count, 2, parts);
}
