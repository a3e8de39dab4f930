#include "infer/links/step_features.h"

#include <string.h>

#include "base/memory.h"
#include "infer/mdp/mdp.h"
#include "kernels/neural.h"

enum { EARLIER = 4, AMPLE_ROOM = 12, MOST_AHEAD = 12, MOST_PAIRED = 48 };

/* A ride on a route that calls at both stops is taken to be this much longer than the drive. */
static const float TYPICAL_DETOUR = 1.1f;

/* What joining a group is worth to the greedy way on, in typical links. */
static const float JOIN_PRIZE = 0.5f;

static int uncovered_neighbours(const Growth *growth, int stop) {
    const City *city = growth->state->graph->problem->city;
    int count = 0;
    for (int link = city->first_neighbour[stop]; link < city->first_neighbour[stop + 1]; link++)
        count += growth->uncovered[city->neighbours[link]];
    return count;
}

static float circuity(const Growth *growth) {
    const LinkGraph *graph = growth->state->graph;
    float drive = drive_minutes(graph->problem->city, growth->stops[0], growth_end(growth));
    return squash(4 * at_least(growth_minutes(growth) - drive, 0) / (drive + graph->link_unit));
}

static void describe_route(const Growth *growth, float *row) {
    const LinkGraph *graph = growth->state->graph;
    float minutes = growth_minutes(growth), room = (float)route_room(graph->problem);
    float left = room - (float)growth->length, used = (float)growth->length / room;
    if (graph->lines) {
        float most = (float)graph->lines->max_minutes;
        left = at_most(left, (most - minutes) / graph->link_unit);
        used = minutes / most;
        row[STEP_SHORT_IN_MINUTES] = minutes < graph->lines->min_minutes;
    }
    row[STEP_SECOND_END] = growth->turns > 0;
    row[STEP_STOPS_NEEDED] = squash(2 * (float)stops_needed(growth));
    row[STEP_ROOM_LEFT] = at_most(left, AMPLE_ROOM) / AMPLE_ROOM;
    row[STEP_ROOM_USED] = at_most(used, 1);
    row[STEP_ROUTE_MINUTES] = squash(2 * minutes / graph->trip_unit);
    row[STEP_JOINED_SO_FAR] = (float)growth->joins / (float)growth->length;
    row[STEP_LEAVES_UNCOVERED] = squash((float)uncovered_neighbours(growth, growth_end(growth)));
    row[STEP_CIRCUITY] = circuity(growth);
}

static float direct_gain(const Growth *growth, int to, float minutes) {
    const LinkState *state = growth->state;
    const LinkGraph *graph = state->graph;
    float arrival = growth_minutes(growth) + minutes, gain = 0;
    for (int i = max_int(growth->length - MOST_PAIRED, 0); i < growth->length; i++) {
        int from = growth->stops[i];
        bool direct = any_route(routes_in_both(state->routes[from], state->routes[to]));
        float today = TYPICAL_DETOUR * drive_minutes(graph->problem->city, to, from) +
                      (direct ? 0 : graph->boarding);
        gain +=
            graph->trips[pair_index(from, to)] * at_least(today - arrival + growth->elapsed[i], 0);
    }
    return gain;
}

static void describe_gains(const Growth *growth, int to, float minutes, float *row) {
    const LinkState *state = growth->state;
    const LinkGraph *graph = state->graph;
    const ByDestination *today = &state->minutes[to];
    float extra = minutes + graph->boarding, price = graph->prices.saved_minute, trips = 1e-12f;
    float own = minutes_saved(&graph->sent[to], today, &growth->inwards, extra);
    for (int d = 0; d < SAMPLED_DESTINATIONS; d++)
        trips += graph->sent[to].to[d];
    row[STEP_OWN_GAIN] = squash(4 * price * own);
    row[STEP_OWN_SAVING] = squash(16 * own / trips / (graph->trip_unit + graph->boarding));
    row[STEP_PASSING_GAIN] =
        squash(price * minutes_saved(&graph->passing[to], today, &growth->inwards, extra));
    row[STEP_DIRECT_GAIN] = squash(4 * price * direct_gain(growth, to, minutes));
}

/* 1 straight away from the stop so many back, and -1 straight towards it. */
static void describe_direction(const Growth *growth, int back, int to, float minutes, float *away,
                               float *flow) {
    const LinkGraph *graph = growth->state->graph;
    const City *city = graph->problem->city;
    int from = growth->stops[max_int(growth->length - 1 - back, 0)];
    float further = drive_minutes(city, from, to) - drive_minutes(city, from, growth_end(growth));
    *away = within(further / (minutes + 1e-6f), 1);
    *flow = graph->through[pair_index(from, to)];
}

static void describe_directions(const Growth *growth, int to, float minutes, float *row) {
    const LinkGraph *graph = growth->state->graph;
    int last = growth->stops[max_int(growth->length - 2, 0)];
    float on, earlier, far;
    describe_direction(growth, 1, to, minutes, &row[STEP_AWAY_FROM_LAST], &on);
    describe_direction(growth, EARLIER, to, minutes, &row[STEP_AWAY_FROM_EARLIER], &earlier);
    describe_direction(growth, growth->length, to, minutes, &row[STEP_AWAY_FROM_FAR_END], &far);
    float came = graph->through[pair_index(last, growth_end(growth))];
    row[STEP_FLOW_GOES_ON] =
        at_most(sqrtf(on / (came + 1e-12f)), 1) * (row[STEP_AWAY_FROM_LAST] > 0);
    row[STEP_FLOW_FROM_EARLIER] = squash(16 * earlier / graph->flow_unit);
    row[STEP_FLOW_FROM_FAR_END] = squash(64 * far / graph->flow_unit);
}

/* Goes on by the cheapest links for the stops that are still needed. It marks stops in on_route on
 * its way, and clears them again. */
static void look_ahead(const Growth *growth, int to, float minutes, float *row) {
    const LinkGraph *graph = growth->state->graph;
    const City *city = graph->problem->city;
    int wanted = min_int(max_int(stops_needed(growth), 2), MOST_AHEAD), count = 1, joins = 0;
    float prize = JOIN_PRIZE * graph->link_unit;
    Stop way[MOST_AHEAD] = {(Stop)to};
    for (growth->on_route[to] = true; count < wanted; growth->on_route[way[count++]] = true) {
        int best = -1, from = way[count - 1];
        float least = INFINITY;
        for (int link = city->first_neighbour[from]; link < city->first_neighbour[from + 1];
             link++) {
            int next = city->neighbours[link];
            float cost = graph->link_minutes[link] - (growth->uncovered[next] ? prize : 0);
            cost = growth->on_route[next] ? INFINITY : cost;
            best = cost < least ? link : best;
            least = at_most(cost, least);
        }
        if (best < 0)
            break;
        way[count] = city->neighbours[best];
        joins += growth->uncovered[way[count]];
        minutes += graph->link_minutes[best];
    }
    for (int k = 0; k < count; k++)
        growth->on_route[way[k]] = false;
    float each = minutes / (float)count / graph->link_unit;
    row[STEP_DEAD_END] = count == 1;
    row[STEP_TRAPPED] = 1 - (float)count / (float)wanted;
    row[STEP_COST_AHEAD] = at_most(each, 6) / 2;
    row[STEP_TOTAL_AHEAD] = each * (float)wanted;
    row[STEP_JOINS_AHEAD] = (float)joins / (float)(wanted - 1);
}

static void describe_step(const Growth *growth, int link, float *row) {
    const LinkState *state = growth->state;
    const LinkGraph *graph = state->graph;
    int to = graph->problem->city->neighbours[link];
    float minutes = graph->link_minutes[link];
    memcpy(row, state->edges + (size_t)link_edge(graph, link) * LINK_EDGE_FEATURES,
           LINK_EDGE_FEATURES * sizeof *row);
    row[STEP_JOINS] = step_joins(growth, to);
    row[STEP_COVERS] = squash(2 * (float)stops_covered(state, to, growth->uncovered));
    row[STEP_DRIVING_COST] = at_most(minutes * graph->prices.driven_minute, 8) / 2;
    row[STEP_UNCOVERED_NEXT] = squash((float)uncovered_neighbours(growth, to));
    row[STEP_TERMINAL] = graph->problem->city->terminal[to];
    RouteSet turn = routes_in_both(state->routes[to], state->routes[growth_end(growth)]);
    turn = routes_in_both(turn, state->routes[growth->stops[max_int(growth->length - 2, 0)]]);
    row[STEP_TURN_TAKEN] = any_route(turn);
    row[STEP_REPEATS] = any_route(routes_in_both(growth->alongside, state->routes[to]));
    if (graph->prices.riders_share > 0)
        describe_gains(growth, to, minutes, row);
    describe_directions(growth, to, minutes, row);
    look_ahead(growth, to, minutes, row);
}

void describe_steps(const Growth *growth, int count, const int *options,
                    float rows[][STEP_FEATURES]) {
    memset(rows[0], 0, sizeof *rows);
    describe_route(growth, rows[0]);
    for (int i = 1; i < count; i++)
        memcpy(rows[i], rows[0], sizeof *rows);
    int links = count - (options[count - 1] == HALT);
    float least = INFINITY;
    for (int i = 0; i < links; i++) {
        describe_step(growth, options[i], rows[i]);
        least = at_most(least, rows[i][STEP_TOTAL_AHEAD]);
    }
    for (int i = 0; i < links; i++)
        rows[i][STEP_TOTAL_AHEAD] = squash(2 * (rows[i][STEP_TOTAL_AHEAD] - least));
    if (links < count)
        rows[links][STEP_HALTS] = 1;
}

void describe_headways(const Growth *growth, float rows[][HEADWAY_FEATURES]) {
    const LinkState *state = growth->state;
    const LinkGraph *graph = state->graph;
    const LineTerms *lines = graph->lines;
    float line[HEADWAY_FEATURES] = {0}, minutes = growth_minutes(growth);
    float hops = (float)max_int(growth->length - 1, 1);
    for (int i = 1; i < growth->length; i++) {
        int link = link_between(graph->problem->city, growth->stops[i - 1], growth->stops[i]);
        if (link < 0)
            continue;
        const float *edge = state->edges + (size_t)link_edge(graph, link) * LINK_EDGE_FEATURES;
        line[HEADWAY_LINE_FLOW] += edge[EDGE_FLOW] / hops;
        line[HEADWAY_LINE_SUPPLY] += edge[EDGE_SUPPLY] / hops;
        line[HEADWAY_LINE_UNUSED] += (1 - edge[EDGE_USED]) / hops;
    }
    line[HEADWAY_LINE_MINUTES] = squash(2 * minutes / graph->trip_unit);
    line[HEADWAY_LINE_GAIN] = squash(4 * growth->gain / hops);
    line[HEADWAY_LINE_COVERS] = squash(2 * (float)growth->covered / hops);
    line[HEADWAY_LINE_CIRCUITY] = circuity(growth);
    for (int h = 0; h < lines->headway_count; h++) {
        float headway = (float)lines->headways[h], *row = memcpy(rows[h], line, sizeof line);
        float buses = 2 * (minutes + (float)lines->layover) / headway;
        row[HEADWAY_LOG] = within(logf(headway / graph->headway_unit / 2), 4);
        row[HEADWAY_LOG_SQUARED] = row[HEADWAY_LOG] * row[HEADWAY_LOG] / 2;
        row[HEADWAY_IS_LONGEST] = h + 1 == lines->headway_count;
        row[HEADWAY_WAIT] = squash(headway / graph->trip_unit);
        row[HEADWAY_SHARE_OF_BUSES_LEFT] = at_most(buses / at_least(state->buses_left, 1e-3f), 2);
    }
}
