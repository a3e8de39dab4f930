#include "evo/ea/mutator.h"

/* The trips between all pairs of stops on the shortest path from `from` to `to`. That is the same
 * for the path one stop shorter, which `known` remembers, and the trips of the last stop. */
static double direct_trips(const City *city, int from, int to, double *known) {
    if (known[to] >= 0)
        return known[to];
    const Stop *before = city->before + city_at(city, from, 0);
    double trips = before[to] < 0 ? 0 : direct_trips(city, from, before[to], known);
    for (int stop = before[to]; stop >= 0; stop = before[stop])
        trips += city->demand[city_at(city, stop, to)] + city->demand[city_at(city, to, stop)];
    return known[to] = trips;
}

bool mutate_shortest_path(const Planner *planner, Worker *worker, int count, Episode *episodes,
                          Error *error) {
    const City *city = planner->problem->city;
    ArenaMark mark = arena_mark(&worker->host);
    double *known = TAKE(&worker->host, double, 2 * city->stops), *weights = known + city->stops;
    for (Episode *episode = episodes; episode < episodes + count; episode++) {
        Route *route = random_end(episode);
        int from = route_end(route, false);
        for (int to = 0; to < city->stops; to++)
            known[to] = -1;
        for (int to = 0; to < city->stops; to++)
            weights[to] =
                city->terminal[to] && route_can_start(planner->problem, from, to, &worker->host)
                    ? direct_trips(city, from, to, known)
                    : 0;
        int to = rng_weighted(&episode->rng, weights, city->stops);
        if (to >= 0)
            route_start(route, city, from, to);
    }
    arena_rewind(&worker->host, mark);
    return true;
}
