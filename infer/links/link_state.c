#include "infer/links/link_state.h"

#include <string.h>

#include "base/memory.h"
#include "infer/mdp/mdp.h"
#include "transit/model/groups.h"

/* No trip counts as slower than this, so that an unfinished network has journeys to improve. */
static const float SLOWEST_DRIVES = 2, MOST_BOARDINGS = 3;
enum { MOST_ROUNDS = 3 };

/* The fixed routes and the network's, as one list of calls. */
typedef struct {
    Stop stop;
    bool first;
    float minutes; /* from the call before */
    float frequency;
    int link; /* from that call, or -1 */
} Call;

typedef struct {
    int count, routes;
    Call *calls;
    float *link_supply, *stop_supply, *ends;
    float buses;
} Supply;

static int count_calls(const Network *network) {
    int calls = 0;
    for (int r = 0; r < network->count; r++)
        calls += network->routes[r].length;
    return calls;
}

/* Returns the buses that the route takes, if it has a headway. */
static float add_calls(const LinkState *state, const Route *route, Supply *supply) {
    const LinkGraph *graph = state->graph;
    const City *city = graph->problem->city;
    float headway = graph->lines ? (float)graph->lines->headways[route->headway - 1] : 1;
    float frequency = graph->lines ? graph->headway_unit / headway : 1, minutes = 0;
    uint64_t bit = (uint64_t)1 << supply->routes % 64;
    for (int i = 0; i < route->length; i++) {
        int stop = route->stops[i], link = i ? link_between(city, route->stops[i - 1], stop) : -1;
        float hop = link >= 0 ? graph->link_minutes[link]
                    : i       ? drive_minutes(city, route->stops[i - 1], stop)
                              : 0;
        supply->calls[supply->count++] = (Call){(Stop)stop, i == 0, hop, frequency, link};
        supply->stop_supply[stop] += frequency;
        if (link >= 0)
            supply->link_supply[graph->link_back[link]] = supply->link_supply[link] += frequency;
        *(supply->routes / 64 % 2 ? &state->routes[stop].high : &state->routes[stop].low) |= bit;
        minutes += hop;
    }
    supply->ends[route_end(route, true)]++;
    supply->ends[route_end(route, false)]++;
    supply->routes++;
    return graph->lines ? 2 * (minutes + (float)graph->lines->layover) / headway : 0;
}

static Supply find_supply(const LinkState *state, const Network *network, Arena *arena) {
    const LinkGraph *graph = state->graph;
    const Network *fixed = &graph->problem->fixed;
    Supply supply = {.calls = TAKE(arena, Call, count_calls(network) + count_calls(fixed)),
                     .link_supply = TAKE_ZEROS(arena, float, graph->links),
                     .stop_supply = TAKE_ZEROS(arena, float, graph->stops),
                     .ends = TAKE_ZEROS(arena, float, graph->stops)};
    for (int r = 0; r < fixed->count; r++)
        if (fixed->routes[r].length)
            add_calls(state, &fixed->routes[r], &supply);
    for (int r = 0; r < network->count; r++)
        if (network->routes[r].length)
            supply.buses += add_calls(state, &network->routes[r], &supply);
    return supply;
}

/* Other lines along the link cut the wait, but not all of them go the rider's way. */
static float boarding_minutes(const LinkGraph *graph, const Supply *supply, const Call *hop) {
    if (!graph->lines)
        return graph->transfer;
    float together = hop->link >= 0 ? supply->link_supply[hop->link] : hop->frequency;
    return graph->transfer + (float)graph->lines->wait_weight * graph->headway_unit /
                                 (2 * sqrtf(hop->frequency * together));
}

/* One hop further from the destinations, for those who are aboard and those who might board. */
static inline void ride_back(ByDestination *restrict aboard, ByDestination *restrict minutes,
                             float hop, float boarding) {
#pragma omp simd
    for (int d = 0; d < SAMPLED_DESTINATIONS; d++) {
        float staying = aboard->to[d] + hop, own = minutes->to[d];
        aboard->to[d] = at_most(staying, own);
        minutes->to[d] = at_most(staying + boarding, own);
    }
}

static void walk(ByDestination *restrict a, ByDestination *restrict b, float cost) {
#pragma omp simd
    for (int d = 0; d < SAMPLED_DESTINATIONS; d++) {
        float from_a = a->to[d], from_b = b->to[d];
        a->to[d] = at_most(from_a, from_b + cost);
        b->to[d] = at_most(from_b, from_a + cost);
    }
}

static void find_journeys(const LinkState *state, const Supply *supply) {
    const LinkGraph *graph = state->graph;
    const LineTerms *lines = graph->lines;
    ByDestination *minutes = state->minutes, aboard = {0};
    for (int stop = 0; stop < graph->stops; stop++)
        for (int d = 0; d < SAMPLED_DESTINATIONS; d++) {
            float drive = graph->drive[stop].to[d];
            minutes[stop].to[d] =
                SLOWEST_DRIVES * drive + (drive > 0 ? MOST_BOARDINGS * graph->boarding : 0);
        }
    const Call *first = supply->calls, *end = first + supply->count;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        for (int w = 0; lines && w < lines->city->walk_count; w++) {
            Walk way = lines->city->walks[w];
            walk(&minutes[way.a], &minutes[way.b], (float)(lines->walk_weight * way.minutes));
        }
        for (const Call *call = first; call < end; call++)
            if (call->first)
                aboard = minutes[call->stop];
            else
                ride_back(&aboard, &minutes[call->stop], call->minutes,
                          boarding_minutes(graph, supply, call));
        for (const Call *call = end; call > first; call--)
            if (call == end || call->first)
                aboard = minutes[call[-1].stop];
            else
                ride_back(&aboard, &minutes[call[-1].stop], call->minutes,
                          boarding_minutes(graph, supply, call));
    }
}

/* Returns the stop that stands for the largest group with demand. */
static int find_groups(LinkState *state, const Network *network, int *sizes, Arena *arena) {
    const LinkGraph *graph = state->graph;
    bool *counted = TAKE_ZEROS(arena, bool, graph->stops);
    int largest = -1;
    groups_reset(state->group, graph->stops);
    groups_join_routes(state->group, &graph->problem->fixed);
    groups_join_routes(state->group, network);
    for (int stop = 0; stop < graph->stops; stop++)
        sizes[state->group[stop] = groups_find(state->group, stop)]++;
    for (int stop = 0; stop < graph->stops; stop++) {
        int own = state->group[stop];
        if (!graph->has_demand[stop] || counted[own])
            continue;
        counted[own] = true;
        state->joins += largest >= 0;
        largest = largest < 0 || sizes[own] > sizes[largest] ? own : largest;
    }
    for (int stop = 0; stop < graph->stops; stop++)
        state->uncovered[stop] =
            counted[state->group[stop]] && (state->group[stop] != largest || sizes[largest] == 1);
    return largest;
}

static void find_uncovered(LinkState *state, const Supply *supply) {
    const LinkGraph *graph = state->graph;
    state->uncovered_count = state->joins;
    if (!graph->lines)
        return;
    const WalkCoverage *coverage = graph->lines->coverage;
    memcpy(state->uncovered, coverage->needs, (size_t)graph->stops * sizeof(bool));
    state->uncovered_count = coverage->needing;
    for (int stop = 0; stop < graph->stops; stop++)
        for (int k = coverage->first[stop];
             supply->stop_supply[stop] > 0 && k < coverage->first[stop + 1]; k++) {
            state->uncovered_count -= state->uncovered[coverage->covers[k]];
            state->uncovered[coverage->covers[k]] = false;
        }
}

int stops_covered(const LinkState *state, int stop, const bool *uncovered) {
    if (!state->graph->lines)
        return uncovered[stop];
    const WalkCoverage *coverage = state->graph->lines->coverage;
    int count = 0;
    for (int k = coverage->first[stop]; k < coverage->first[stop + 1]; k++)
        count += uncovered[coverage->covers[k]];
    return count;
}

static void describe_plan(const LinkState *state, const Supply *supply, float *features) {
    const LinkGraph *graph = state->graph;
    const Problem *problem = graph->problem;
    float uncovered = (float)state->uncovered_count, stops = (float)graph->stops;
    features[PLAN_ANY_UNCOVERED] = uncovered > 0;
    features[PLAN_UNCOVERED] = sqrtf(uncovered / stops);
    if (graph->lines) {
        float left = state->buses_left / (float)graph->lines->buses;
        features[PLAN_LEFT] = at_least(left, -0.2f);
        features[PLAN_UNCOVERED_BY_ROOM] =
            at_most(uncovered / stops / at_least(left, 0.02f), 2) / 2;
        return;
    }
    int built = supply->routes - problem->fixed.count;
    float left = (float)max_int(problem->limits.routes - built, 1);
    features[PLAN_LEFT] = left / (float)problem->limits.routes;
    features[PLAN_LAST] = 1 / left;
    features[PLAN_UNCOVERED_BY_ROOM] =
        at_most(4 * uncovered / left / (float)route_room(problem), 3);
    features[PLAN_UNCOVERED_BY_LEAST] =
        squash(2 * uncovered / left / (float)max_int(problem->limits.min_stops - 1, 1));
}

static void describe_stops(const LinkState *state, const Supply *supply, const int *sizes,
                           int largest) {
    const LinkGraph *graph = state->graph;
    float(*nodes)[LINK_NODE_FEATURES] = (float(*)[LINK_NODE_FEATURES])state->nodes;
    float *plan = nodes[0], all_delay = 0, served = 0;
    for (int stop = 0; stop < graph->stops; stop++) {
        float *own = nodes[stop], trips = 1e-12f;
        float delay = minutes_saved(&graph->sent[stop], &state->minutes[stop], &graph->drive[stop],
                                    graph->transfer);
        for (int d = 0; d < SAMPLED_DESTINATIONS; d++)
            trips += graph->sent[stop].to[d];
        served += own[STOP_SERVED] = supply->stop_supply[stop] > 0;
        own[STOP_SUPPLY] = squash(2 * supply->stop_supply[stop]);
        own[STOP_UNCOVERED] = state->uncovered[stop];
        own[STOP_ISOLATION] = 1 / (float)sizes[state->group[stop]];
        own[STOP_IN_LARGEST_GROUP] = state->group[stop] == largest && sizes[largest] > 1;
        own[STOP_ENDS_HERE] = squash(2 * supply->ends[stop]);
        own[STOP_DELAY] = squash(4 * delay / trips / (graph->trip_unit + graph->boarding));
        own[STOP_DELAY_COST] = squash(delay * graph->prices.saved_minute);
        own[STOP_WOULD_COVER] = squash(2 * (float)stops_covered(state, stop, state->uncovered));
        all_delay += delay;
    }
    describe_plan(state, supply, plan);
    plan[PLAN_DELAY] = squash(4 * all_delay / (graph->trip_unit + graph->boarding));
    plan[PLAN_SERVED] = served / (float)graph->stops;
    for (int stop = 1; stop < graph->stops; stop++)
        memcpy(nodes[stop] + FIRST_PLAN_FEATURE, plan + FIRST_PLAN_FEATURE,
               (LINK_NODE_FEATURES - FIRST_PLAN_FEATURE) * sizeof(float));
}

static void describe_edges(const LinkState *state, const Supply *supply) {
    const LinkGraph *graph = state->graph;
    float(*edges)[LINK_EDGE_FEATURES] = (float(*)[LINK_EDGE_FEATURES])state->edges;
    for (int stop = 0, edge = 0; stop < graph->stops; stop++)
        for (; edge < graph->starts[stop + 1]; edge++) {
            int other = graph->neighbours[edge];
            bool direct = any_route(routes_in_both(state->routes[stop], state->routes[other]));
            edges[edge][EDGE_JOINS] = state->group[stop] != state->group[other];
            edges[edge][EDGE_ON_ONE_ROUTE] = direct;
            edges[edge][EDGE_INDIRECT_TRIPS] = direct ? 0 : squash(graph->edge_trips[edge]) / 2;
        }
    for (int link = 0; link < graph->links; link++) {
        int back = graph->link_back[link], a = graph->link_from[link], b = graph->link_from[back];
        if (a > b)
            continue;
        const ByDestination *from_a = &state->minutes[a], *from_b = &state->minutes[b];
        float *there = edges[link_edge(graph, link)], *home = edges[link_edge(graph, back)];
        float extra = graph->link_minutes[link];
        float saved = minutes_saved(&graph->passing[a], from_a, from_b, extra) +
                      minutes_saved(&graph->passing[b], from_b, from_a, extra);
        there[EDGE_USED] = home[EDGE_USED] = supply->link_supply[link] > 0;
        there[EDGE_SUPPLY] = home[EDGE_SUPPLY] = squash(2 * supply->link_supply[link]);
        there[EDGE_SHORTCUT] = home[EDGE_SHORTCUT] = squash(saved * graph->prices.saved_minute);
    }
}

LinkState observe_links(const LinkGraph *graph, const Network *network, Arena *arena) {
    size_t nodes = (size_t)graph->stops * LINK_NODE_FEATURES;
    size_t edges = (size_t)graph->edges * LINK_EDGE_FEATURES;
    LinkState state = {
        .graph = graph,
        .nodes = memcpy(TAKE(arena, float, nodes), graph->nodes, nodes * sizeof(float)),
        .edges = memcpy(TAKE(arena, float, edges), graph->edge_features, edges * sizeof(float)),
        .group = TAKE(arena, int, graph->stops),
        .uncovered = TAKE(arena, bool, graph->stops),
        .routes = TAKE_ZEROS(arena, RouteSet, graph->stops),
        .minutes = TAKE(arena, ByDestination, graph->stops)};
    ArenaMark mark = arena_mark(arena);
    Supply supply = find_supply(&state, network, arena);
    int *sizes = TAKE_ZEROS(arena, int, graph->stops);
    int largest = find_groups(&state, network, sizes, arena);
    state.buses_left = graph->lines ? (float)graph->lines->buses - supply.buses : 0;
    find_uncovered(&state, &supply);
    find_journeys(&state, &supply);
    describe_stops(&state, &supply, sizes, largest);
    describe_edges(&state, &supply);
    arena_rewind(arena, mark);
    return state;
}
