#include "infer/links/growth.h"

#include <string.h>

#include "base/memory.h"
#include "infer/mdp/mdp.h"

static void ride_out(Growth *growth, int stop, float minutes) {
    const ByDestination *own = &growth->state->minutes[stop];
#pragma omp simd
    for (int d = 0; d < SAMPLED_DESTINATIONS; d++)
        growth->inwards.to[d] = at_most(growth->inwards.to[d] + minutes, own->to[d]);
}

static void cover(Growth *growth, int stop) {
    const LineTerms *lines = growth->state->graph->lines;
    growth->covered += stops_covered(growth->state, stop, growth->uncovered);
    growth->uncovered[stop] = false;
    for (int k = lines ? lines->coverage->first[stop] : 0;
         lines && k < lines->coverage->first[stop + 1]; k++)
        growth->uncovered[lines->coverage->covers[k]] = false;
}

static void add_stop(Growth *growth, int stop, float minutes) {
    const LinkState *state = growth->state;
    const LinkGraph *graph = state->graph;
    if (growth->length) {
        growth->joins += step_joins(growth, stop);
        growth->gain +=
            graph->prices.saved_minute * minutes_saved(&graph->sent[stop], &state->minutes[stop],
                                                       &growth->inwards, minutes + graph->boarding);
    }
    growth->elapsed[growth->length] = growth->length ? growth_minutes(growth) + minutes : 0;
    growth->stops[growth->length++] = (Stop)stop;
    growth->on_route[stop] = growth->joined[state->group[stop]] = true;
    growth->alongside = routes_in_both(growth->alongside, state->routes[stop]);
    cover(growth, stop);
    ride_out(growth, stop, minutes);
}

Growth growth_new(const LinkState *state, const Stop *stops, int length, bool one_end,
                  Arena *arena) {
    const LinkGraph *graph = state->graph;
    const City *city = graph->problem->city;
    int room = max_int(route_room(graph->problem), length);
    size_t flags = (size_t)graph->stops * sizeof(bool);
    Growth growth = {.state = state,
                     .stops = TAKE(arena, Stop, room),
                     .elapsed = TAKE(arena, float, room),
                     .turns = one_end,
                     .on_route = arena_take_zeros(arena, flags),
                     .joined = arena_take_zeros(arena, flags),
                     .uncovered = memcpy(arena_take(arena, flags), state->uncovered, flags),
                     .alongside = state->routes[stops[0]],
                     .inwards = state->minutes[stops[0]]};
    for (int i = 0; i < length; i++)
        add_stop(&growth, stops[i],
                 i ? (float)to_minutes(city_hop(city, stops[i - 1], stops[i])) : 0);
    return growth;
}

static bool fits(const Growth *growth, int link) {
    const LinkGraph *graph = growth->state->graph;
    const City *city = graph->problem->city;
    int to = city->neighbours[link], far_end = growth->stops[0];
    int to_close =
        graph->hops_to_terminal[to] + (growth->turns ? 0 : graph->hops_to_terminal[far_end]);
    if (growth->on_route[to] || growth->length + 1 + to_close > route_room(graph->problem))
        return false;
    float minutes = growth_minutes(growth) + graph->link_minutes[link];
    return !graph->lines ||
           (minutes <= graph->lines->max_minutes - 1e-3 &&
            minutes - 2 * drive_minutes(city, far_end, to) <= graph->lines->max_detour - 1e-3);
}

static bool too_short(const Growth *growth) {
    const LineTerms *lines = growth->state->graph->lines;
    return stops_needed(growth) || (lines && growth_minutes(growth) < lines->min_minutes + 1e-3);
}

/* Leaves only the links that join a group, if there are any. Returns how many are left. */
static int keep_joining(const Growth *growth, int *links, int count) {
    const City *city = growth->state->graph->problem->city;
    int kept = 0;
    for (int i = 0; i < count; i++)
        if (step_joins(growth, city->neighbours[links[i]]))
            links[kept++] = links[i];
    return kept;
}

int list_steps(const Growth *growth, int *options) {
    const City *city = growth->state->graph->problem->city;
    int end = growth_end(growth), count = 0;
    for (int link = city->first_neighbour[end]; link < city->first_neighbour[end + 1]; link++)
        if (fits(growth, link))
            options[count++] = link;
    bool unconnected = growth->must_connect && !growth->state->graph->lines &&
                       growth->joins < growth->state->joins;
    int joining = unconnected ? keep_joining(growth, options, count) : 0;
    if (joining)
        return joining;
    bool may_halt = city->terminal[end] && !(growth->turns && (unconnected || too_short(growth)));
    if (may_halt || !count)
        options[count++] = HALT;
    return count;
}

static void turn_round(Growth *growth) {
    float total = growth_minutes(growth);
    for (int i = 0, j = growth->length - 1; i <= j; i++, j--) {
        Stop stop = growth->stops[i];
        float elapsed = growth->elapsed[i];
        growth->stops[i] = growth->stops[j];
        growth->elapsed[i] = total - growth->elapsed[j];
        growth->stops[j] = stop;
        growth->elapsed[j] = total - elapsed;
    }
    growth->inwards = growth->state->minutes[growth->stops[0]];
    for (int i = 1; i < growth->length; i++)
        ride_out(growth, growth->stops[i], growth->elapsed[i] - growth->elapsed[i - 1]);
    growth->turns++;
}

/* A route that is trapped while it is too short goes back to its first end. */
void take_step(Growth *growth, int option) {
    const LinkGraph *graph = growth->state->graph;
    if (option != HALT)
        add_stop(growth, graph->problem->city->neighbours[option], graph->link_minutes[option]);
    else if (growth->turns == 0 || (growth->turns == 1 && too_short(growth)))
        turn_round(growth);
    else
        growth->finished = true;
}

void write_route(const Growth *growth, Route *route) {
    const bool *terminal = growth->state->graph->problem->city->terminal;
    int first = 0, last = growth->length - 1;
    while (first < last && !terminal[growth->stops[first]])
        first++;
    while (first < last && !terminal[growth->stops[last]])
        last--;
    *route = (Route){.length = last - first + 1, .stops = route->stops};
    memcpy(route->stops, growth->stops + first, (size_t)route->length * sizeof(Stop));
}
