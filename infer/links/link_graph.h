/* A problem as the sparse graph that link-by-link policies see, whatever its network. A stop's
 * edges are its links, itself, its nearest walks and its largest demands. */
#pragma once

#include "base/arena.h"
#include "base/watch.h"
#include "infer/links/features.h"
#include "transit/eval/coverage.h"
#include "transit/model/problem.h"

/* What turns a problem of routes into one of lines with headways. */
typedef struct {
    const City *city; /* with the walks; the problem's own may have fewer links */
    const WalkCoverage *coverage;
    double buses, layover; /* the budget, less what the fixed lines take */
    double wait_weight, walk_weight;
    double min_minutes, max_minutes, max_detour;
    int headway_count;
    const double *headways; /* Route.headway counts these from 1 */
} LineTerms;

/* Journeys are followed only to a sample of destinations, so that the work is linear in stops. */
enum { SAMPLED_DESTINATIONS = 32 };
typedef struct {
    float to[SAMPLED_DESTINATIONS];
} ByDestination;

/* In one unit of cost, which is about what one more stop on a route changes the cost by. */
typedef struct {
    float riders_share; /* of that unit, from 0 to 1 */
    float saved_minute; /* a minute less for all trips */
    float driven_minute;
} LinkPrices;

/* Links are numbered as City.neighbours is, so each is there in both directions. Trips are shares
 * of all trips, and count both ways. */
typedef struct LinkGraph {
    const Problem *problem;
    const LineTerms *lines; /* NULL for plain routes */
    int stops, links, edges;
    int most_links; /* at one stop */

    int32_t *starts, *neighbours; /* of the edges, by receiving stop; its links come first */
    float *nodes, *edge_features; /* with zeros for what depends on the network */
    float *edge_trips;            /* [edges], in those of a typical pair */

    Stop *link_from;
    int32_t *link_back; /* the same link the other way */
    float *link_minutes;
    int start_count;
    int32_t *start_links; /* those that a route can start with, one way each */

    bool *has_demand;
    int16_t *hops_to_terminal;
    float *trips, *through; /* by pair_index: between the two, and whose drive passes both */

    ByDestination *drive, *sent, *passing; /* [stops]: minutes, own trips, and all that pass */

    float link_unit, trip_unit; /* minutes of a typical link, and of the mean drive */
    float flow_unit;            /* the trips along a typical link */
    float headway_unit;         /* at which the budget would run a spanning tree */
    float transfer, boarding;   /* minutes; the second includes a typical wait */
    LinkPrices prices;
} LinkGraph;

/* It lives in the arena. If the watch says stop, it returns false and is of no use. */
bool link_graph_open(LinkGraph *graph, const Problem *problem, const LineTerms *lines,
                     const Watch *watch, Arena *arena);

static inline int link_edge(const LinkGraph *graph, int link) {
    int from = graph->link_from[link];
    return graph->starts[from] + link - graph->problem->city->first_neighbour[from];
}

/* Whether it has two stops or more, fits the limits, and takes only the graph's links. */
bool runs_along_links(const LinkGraph *graph, const Route *route);

/* -1 if there is none. */
static inline int link_between(const City *city, int from, int to) {
    for (int link = city->first_neighbour[from]; link < city->first_neighbour[from + 1]; link++)
        if (city->neighbours[link] == to)
            return link;
    return -1;
}

static inline float drive_minutes(const City *city, int from, int to) {
    Ticks drive = city->drive[city_at(city, from, to)];
    return (float)(drive == NO_WAY ? city->longest_drive : drive) * (1.0f / TICKS_PER_MINUTE);
}
