#include "test/support/services.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"

static double random_minutes(double unit, Rng *rng) {
    return unit * floor(rng_between(rng, 0, 10) / unit);
}

void add_random_walks(City *city, int count, double unit, Rng *rng) {
    int pairs = city->stops * (city->stops - 1) / 2;
    city->walks = NEW(Walk, pairs);
    for (int a = 0; a < city->stops; a++)
        for (int b = 0; b < a; b++)
            if (rng_below(rng, pairs) < count)
                city->walks[city->walk_count++] = (Walk){a, b, random_minutes(unit, rng)};
}

Service random_service(const City *city, int lines, double unit, Rng *rng) {
    static const double HEADWAYS[] = {3, 5, 7.5, 10, 10, 20, 30, 60};
    enum { MOST_STOPS = 12 };
    Service service = {0};
    for (int line = 0; line < lines; line++) {
        Stop stops[MOST_STOPS] = {rng_below(rng, city->stops)};
        double minutes[MOST_STOPS];
        int length = 2 + rng_below(rng, MOST_STOPS - 1);
        bool rail = rng_below(rng, 4) == 0;
        for (int i = 1; i < length; i++) {
            int link = city->first_neighbour[stops[i - 1]] +
                       rng_below(rng, city_links_at(city, stops[i - 1]));
            bool skips = rail || rng_below(rng, 6) == 0;
            stops[i] = skips ? rng_below(rng, city->stops) : city->neighbours[link];
            minutes[i - 1] = random_minutes(unit, rng);
        }
        if (length > 2 && rng_below(rng, 4) == 0)
            stops[length - 1] = stops[0];
        char name[16];
        snprintf(name, sizeof name, "%d", line + 1);
        service_add(&service, &(Pattern){.line = name,
                                         .mode = rail ? "rail" : "bus",
                                         .headway = HEADWAYS[rng_below(rng, COUNT_OF(HEADWAYS))],
                                         .route = {length, rng_below(rng, 2), .stops = stops},
                                         .minutes = rail ? minutes : NULL});
    }
    return service;
}

typedef struct {
    int tail, head;
    double cost, frequency; /* 0 for an arc without a wait */
} Arc;

/* Nodes: the stops before a first boarding, the stops after one, and then the calls of vehicles. */
typedef struct {
    int nodes, count;
    Arc *arcs;
} Graph;

static void add_arc(Graph *graph, Arc arc) {
    if ((graph->count & (graph->count - 1)) == 0)
        graph->arcs = reallocate(graph->arcs, 2 * graph->count + 1, sizeof(Arc));
    graph->arcs[graph->count++] = arc;
}

static void add_direction(Graph *graph, const City *city, const Pattern *pattern, bool back,
                          double penalty) {
    int hops = pattern->route.length - 1;
    for (int i = 0; i < hops; i++) {
        int hop = back ? hops - 1 - i : i, call = graph->nodes + i;
        int from = pattern->route.stops[hop + back], to = pattern->route.stops[hop + !back];
        add_arc(graph, (Arc){from, call, 0, 1 / pattern->headway});
        add_arc(graph, (Arc){city->stops + from, call, penalty, 1 / pattern->headway});
        add_arc(graph, (Arc){call, call + 1, pattern_hop_minutes(pattern, city, hop), 0});
        add_arc(graph, (Arc){call + 1, city->stops + to, 0, 0});
    }
    graph->nodes += hops + 1;
}

static Graph graph_of(const City *city, const Service *service, Perception weights) {
    Graph graph = {.nodes = 2 * city->stops};
    for (int p = 0; p < service->count; p++)
        for (int back = 0; back <= !service->patterns[p].route.one_way; back++)
            add_direction(&graph, city, &service->patterns[p], back, weights.transfer_penalty);
    for (int w = 0; w < city->walk_count; w++)
        for (int layer = 0; layer <= city->stops; layer += city->stops) {
            Walk walk = city->walks[w];
            double cost = weights.walk_weight * walk.minutes;
            add_arc(&graph, (Arc){layer + walk.a, layer + walk.b, cost, 0});
            add_arc(&graph, (Arc){layer + walk.b, layer + walk.a, cost, 0});
        }
    return graph;
}

/* Removes and returns the arc with the lowest offer. */
static Arc take_cheapest(Graph *graph, const double *label) {
    Arc *best = graph->arcs;
    for (Arc *arc = best; arc != graph->arcs + graph->count; arc++)
        if (arc->cost + label[arc->head] < best->cost + label[best->head])
            best = arc;
    Arc taken = *best;
    *best = graph->arcs[--graph->count];
    return taken;
}

void label_setting_times(const City *city, const Service *service, Perception weights,
                         int destination, double *times) {
    Graph graph = graph_of(city, service, weights);
    double *label = NEW(double, graph.nodes), *frequency = NEW(double, graph.nodes);
    for (int node = 0; node < graph.nodes; node++)
        label[node] = node == destination || node == city->stops + destination ? 0 : INFINITY;
    while (graph.count > 0) {
        Arc arc = take_cheapest(&graph, label);
        double offer = arc.cost + label[arc.head], *time = &label[arc.tail];
        double before = frequency[arc.tail];
        if (!(offer < *time - 1e-11))
            continue;
        frequency[arc.tail] += arc.frequency;
        if (arc.frequency == 0)
            *time = offer;
        else if (before == 0)
            *time = offer + weights.wait_weight / 2 / arc.frequency;
        else
            *time += (offer - *time) * arc.frequency / frequency[arc.tail];
    }
    for (int stop = 0; stop < city->stops; stop++)
        times[stop] = label[stop];
    free(label);
    free(frequency);
    free(graph.arcs);
}
