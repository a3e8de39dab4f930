/* Journeys are found as in RAPTOR: ride every route from end to end, letting riders off and on at
 * each call, until no journey improves. A block of origins rides together. */
#include "transit/score.h"

#include <stdlib.h>

#include "base/memory.h"

enum { LANES = 8, STOPS_WORTH_THREADS = 300 };

/* Ticks in the high bits and boardings in the low ones, so that one comparison ranks journeys by
 * time and then by transfers. Every boarding is charged a transfer; the first is refunded later. */
typedef int64_t Journey;
enum { BOARDING_BITS = 13 };
_Static_assert(MAX_CITY_STOPS < 1 << BOARDING_BITS, "a journey may board at every stop");
#define NO_JOURNEY ((Journey)1 << 62)

typedef struct {
    int stop;
    Journey hop; /* since the last stop */
} Visit;

/* Runs of vehicles, one after another: one for a one-way route and two for any other. */
typedef struct {
    int runs;
    size_t *first_visit; /* [runs + 1] */
    Visit *visits;
    Journey boarding;
} Service;

static void add_run(Service *service, const City *city, const Route *route, bool backward) {
    size_t at = service->first_visit[service->runs];
    for (int i = 0; i < route->length; i++, at++) {
        int stop = route->stops[backward ? route->length - 1 - i : i];
        Ticks hop = i > 0 ? city_hop(city, service->visits[at - 1].stop, stop) : 0;
        service->visits[at] = (Visit){stop, hop * (1 << BOARDING_BITS)};
    }
    service->first_visit[++service->runs] = at;
}

static Service service_new(const Problem *problem, const Network *network) {
    const Network *networks[] = {network, &problem->fixed};
    size_t visits = 0;
    for (int n = 0; n < 2; n++)
        for (int r = 0; r < networks[n]->count; r++)
            visits += 2 * (size_t)networks[n]->routes[r].length;
    Service service = {
        .first_visit = NEW(size_t, 2 * (network->count + problem->fixed.count) + 1),
        .visits = NEW(Visit, visits),
        .boarding = (problem->transfer << BOARDING_BITS) + 1,
    };
    for (int n = 0; n < 2; n++) {
        for (int r = 0; r < networks[n]->count; r++) {
            const Route *route = &networks[n]->routes[r];
            add_run(&service, problem->city, route, false);
            if (!route->one_way)
                add_run(&service, problem->city, route, true);
        }
    }
    return service;
}

static Journey quicker(Journey a, Journey b) {
    return a < b ? a : b;
}

/* Returns whether any journey improved. */
static bool ride(const Service *service, int run, Journey (*best)[LANES]) {
    Journey aboard[LANES], changes = 0, boarding = service->boarding;
    for (int lane = 0; lane < LANES; lane++)
        aboard[lane] = NO_JOURNEY;
    for (size_t at = service->first_visit[run]; at < service->first_visit[run + 1]; at++) {
        Visit visit = service->visits[at];
#pragma GCC unroll 8
        for (int lane = 0; lane < LANES; lane++) {
            Journey waiting = best[visit.stop][lane], arriving = aboard[lane] + visit.hop;
            best[visit.stop][lane] = quicker(waiting, arriving);
            changes |= best[visit.stop][lane] ^ waiting;
            aboard[lane] = quicker(arriving, waiting + boarding);
        }
    }
    return changes != 0;
}

static void find_journeys(const Service *service, int stops, int first, Journey (*best)[LANES]) {
    for (int stop = 0; stop < stops; stop++)
        for (int lane = 0; lane < LANES; lane++)
            best[stop][lane] = stop == first + lane ? 0 : NO_JOURNEY;
    for (int run = 0, settled = 0; settled < service->runs; run = (run + 1) % service->runs)
        settled = ride(service, run, best) ? 0 : settled + 1;
}

typedef struct {
    double served, trip_minutes; /* sums over the trips that have a journey */
    double trips[4];             /* as in Score.transfers */
    int unconnected_pairs;
} Tally;

static Tally tally_block(const Problem *problem, const Service *service, int first) {
    const City *city = problem->city;
    Journey(*best)[LANES] = allocate_aligned((size_t)city->stops * sizeof *best);
    find_journeys(service, city->stops, first, best);
    Tally tally = {0};
    for (int from = first; from < min_int(first + LANES, city->stops); from++) {
        for (int to = 0; to < city->stops; to++) {
            double trips = city->demand[city_at(city, from, to)];
            Journey journey = best[to][from - first] - service->boarding;
            if (trips <= 0 || to == from)
                continue;
            if (best[to][from - first] == NO_JOURNEY) {
                tally.unconnected_pairs++;
                tally.trips[3] += trips;
            } else {
                tally.served += trips;
                tally.trip_minutes += trips * to_minutes(journey >> BOARDING_BITS);
                tally.trips[min_int((int)(journey % (1 << BOARDING_BITS)), 3)] += trips;
            }
        }
    }
    free(best);
    return tally;
}

static Tally tally_journeys(const Problem *problem, const Network *network) {
    Service service = service_new(problem, network);
    int stops = problem->city->stops, blocks = (stops + LANES - 1) / LANES;
    Tally *tallies = NEW(Tally, blocks), total = {0};
#pragma omp parallel for schedule(dynamic) if (stops >= STOPS_WORTH_THREADS)
    for (int block = 0; block < blocks; block++)
        tallies[block] = tally_block(problem, &service, block * LANES);
    /* Summed in order, so that the figures do not depend on the number of threads. */
    for (int block = 0; block < blocks; block++) {
        total.served += tallies[block].served;
        total.trip_minutes += tallies[block].trip_minutes;
        total.unconnected_pairs += tallies[block].unconnected_pairs;
        for (int i = 0; i < COUNT_OF(total.trips); i++)
            total.trips[i] += tallies[block].trips[i];
    }
    free(tallies);
    free(service.first_visit);
    free(service.visits);
    return total;
}

static void count_broken_rules(Score *score, const City *city, const Route *route) {
    bool seen[MAX_CITY_STOPS] = {false}, repeats = false;
    for (int i = 0; i < route->length; i++) {
        Stop stop = route->stops[i];
        repeats |= seen[stop];
        seen[stop] = true;
        if (i == 0 || i == route->length - 1)
            score->ends_not_terminal += !city->terminal[stop];
        if (i > 0)
            score->hops_without_link +=
                city->link[city_at(city, route->stops[i - 1], stop)] == NO_WAY;
    }
    score->routes_repeating_a_stop += repeats;
}

Score score_network(const Problem *problem, const Network *network) {
    const City *city = problem->city;
    Tally tally = tally_journeys(problem, network);
    double trip_minutes = tally.served > 0 ? tally.trip_minutes / tally.served : 0;
    Score score = {
        .outcome = problem_outcome(problem, network, trip_minutes, tally.unconnected_pairs),
        .fixed_route_minutes = network_route_minutes(&problem->fixed, city),
    };
    for (int i = 0; i < COUNT_OF(score.transfers); i++)
        score.transfers[i] = 100 * tally.trips[i] / city->total_demand;
    if (problem->limits.routes > 0)
        score.routes_outside_limit = network->count - problem->limits.routes;
    for (int r = 0; r < network->count; r++)
        count_broken_rules(&score, city, &network->routes[r]);
    score.feasible = score.outcome.feasible && score.routes_outside_limit == 0 &&
                     score.routes_repeating_a_stop == 0 && score.ends_not_terminal == 0 &&
                     score.hops_without_link == 0;
    return score;
}
