#include "datasets/import/finish.h"

#include <math.h>

#include "datasets/formats/city_builder.h"
#include "datasets/formats/limits.h"
#include "datasets/import/choose_limits.h"
#include "datasets/import/district.h"
#include "datasets/import/graph.h"

static void make_symmetric(Import *import) {
    City *city = import->city;
    for (int a = 0; a < city->stops; a++)
        for (int b = 0; b < a; b++) {
            double *there = &city->demand[city_at(city, a, b)];
            double *back = &city->demand[city_at(city, b, a)];
            tally(&import->summary, CHANGED, "pairs raised to the demand of the way back",
                  *there != *back, fabs(*there - *back));
            *there = *back = fmax(*there, *back);
        }
}

static void add_rides(Arcs *rides, const Network *network) {
    for (int r = 0; r < network->count; r++) {
        const Route *route = &network->routes[r];
        for (int i = 1; i < route->length; i++) {
            APPEND(*rides, (Arc){route->stops[i - 1], route->stops[i], 1});
            if (!route->one_way)
                APPEND(*rides, (Arc){route->stops[i], route->stops[i - 1], 1});
        }
    }
}

static void check_service(Import *import, bool drop) {
    City *city = import->city;
    Arcs rides = {0};
    add_rides(&rides, &import->existing);
    add_rides(&rides, &import->fixed);
    Graph graph = graph_new(city->stops, &rides);
    Dijkstra search = dijkstra_new(&graph);
    long pairs = 0;
    double trips = 0;
    for (int from = 0; from < city->stops; from++) {
        dijkstra_all(&search, from);
        double *demand = &city->demand[city_at(city, from, 0)];
        for (int to = 0; to < city->stops; to++)
            if (demand[to] > 0 && isinf(search.length[to])) {
                pairs++;
                trips += demand[to];
                demand[to] = drop ? 0 : demand[to];
            }
    }
    tally(&import->summary, drop ? DROPPED : KEPT, "pairs that today's lines do not connect", pairs,
          trips);
    if (pairs && !drop)
        remark(&import->summary, "Today's trip time leaves out the trips that it cannot carry. For "
                                 "a comparison on the same trips, add `drop_unserved`.");
    dijkstra_free(&search);
    graph_free(&graph);
    free(rides.items);
}

static bool check_demand(const Import *import, Error *error) {
    const City *city = import->city;
    double most = 0;
    for (size_t at = 0; at < city_at(city, city->stops, 0); at++)
        most = fmax(most, city->demand[at]);
    if (most > MAX_PAIR_TRIPS)
        return fail_input(error, "a pair's demand adds up to more than %g", MAX_PAIR_TRIPS);
    if (most > 0)
        return true;
    if (import->summary.trips == 0)
        return fail_input(error, "there is no demand: the table has no trips, or the zones no "
                                 "people or no jobs");
    const Tally *worst = NULL;
    for (int i = 0; i < import->summary.tallies.count; i++) {
        const Tally *next = &import->summary.tallies.items[i];
        if (next->fate == DROPPED && next->trips > (worst ? worst->trips : 0))
            worst = next;
    }
    return fail_input(error, "no trips between two different stops are left%s%s",
                      worst ? "; most were dropped as " : "", worst ? worst->what : "");
}

static void forget_names_if_none(City *city) {
    for (int stop = 0; stop < city->stops; stop++)
        if (city->names[stop])
            return;
    free(city->names);
    city->names = NULL;
}

bool import_finish(Import *import, FinishOptions options, Error *error) {
    keep_main_district(import);
    forget_names_if_none(import->city);
    if (options.symmetric)
        make_symmetric(import);
    if (import->existing.count || import->fixed.count)
        check_service(import, options.drop_unserved);
    if (!check_demand(import, error) || !city_finish(import->city, error))
        return false;
    choose_limits(import);
    Problem problem = {.city = import->city, .limits = import->info.limits, .fixed = import->fixed};
    return limits_check_order(problem.limits, error) && problem_check(&problem, error);
}
