#include <math.h>
#include <omp.h>
#include <stdlib.h>

#include "test/support/cities.h"
#include "test/support/testing.h"
#include "transit/eval/fleet.h"
#include "transit/eval/score.h"

enum { STOPS = 11, ROUTES = 7, LONGEST = 6 };

/* The slow way: list every ride between two calls, find the journeys by Floyd and Warshall's
 * method, and follow each pair's riders back one ride at a time. */
typedef struct {
    int route, on, off; /* places on the route */
    int from, to;
    Ticks cost; /* time and a transfer, times 100, and 1 for the boarding */
} Ride;

typedef struct {
    int count;
    Ride rides[ROUTES * LONGEST * LONGEST];
    Ticks cost[STOPS][STOPS];
    double boardings[ROUTES], at_stop[STOPS], load[ROUTES][2][LONGEST];
} Slow;

static const Ticks FAR = (Ticks)1 << 60;

static void list_rides(Slow *slow, const Problem *problem, const Route *route, int index) {
    for (int on = 0; on < route->length; on++) {
        for (int off = route->one_way ? on + 1 : 0; off < route->length; off++) {
            Ticks ticks = problem->transfer;
            for (int i = min_int(on, off); i < max_int(on, off); i++)
                ticks += city_hop(problem->city, route->stops[i], route->stops[i + 1]);
            if (on != off)
                slow->rides[slow->count++] =
                    (Ride){index, on, off, route->stops[on], route->stops[off], 100 * ticks + 1};
        }
    }
}

static void find_costs(Slow *slow) {
    for (int a = 0; a < STOPS; a++)
        for (int b = 0; b < STOPS; b++)
            slow->cost[a][b] = a == b ? 0 : FAR;
    for (const Ride *ride = slow->rides; ride < slow->rides + slow->count; ride++)
        if (ride->cost < slow->cost[ride->from][ride->to])
            slow->cost[ride->from][ride->to] = ride->cost;
    for (int via = 0; via < STOPS; via++)
        for (int a = 0; a < STOPS; a++)
            for (int b = 0; b < STOPS; b++)
                if (slow->cost[a][via] + slow->cost[via][b] < slow->cost[a][b])
                    slow->cost[a][b] = slow->cost[a][via] + slow->cost[via][b];
}

static bool ends_a_quickest(const Slow *slow, const Ride *ride, int from, int to) {
    return ride->to == to && slow->cost[from][ride->from] + ride->cost == slow->cost[from][to];
}

/* How many of the quickest last rides end with the same call as this one. */
static int rivals(const Slow *slow, const Ride *ride, int from) {
    int count = 0;
    for (const Ride *other = slow->rides; other < slow->rides + slow->count; other++)
        count += ends_a_quickest(slow, other, from, ride->to) && other->route == ride->route &&
                 other->off == ride->off && (other->on < other->off) == (ride->on < ride->off);
    return count;
}

static void follow(Slow *slow, int from, int to, double riders) {
    double calls = 0;
    for (const Ride *ride = slow->rides; ride < slow->rides + slow->count; ride++)
        if (ends_a_quickest(slow, ride, from, to))
            calls += 1.0 / rivals(slow, ride, from);
    for (const Ride *ride = slow->rides; ride < slow->rides + slow->count; ride++) {
        if (!ends_a_quickest(slow, ride, from, to))
            continue;
        double share = riders / calls / rivals(slow, ride, from);
        slow->boardings[ride->route] += share;
        slow->at_stop[ride->from] += share;
        for (int i = min_int(ride->on, ride->off); i < max_int(ride->on, ride->off); i++)
            slow->load[ride->route][ride->off < ride->on][i] += share;
        follow(slow, from, ride->from, share);
    }
}

static Slow assign_slowly(const Problem *problem, const Network *network) {
    Slow slow = {0};
    for (int r = 0; r < ROUTES; r++)
        list_rides(&slow, problem, assigned_route(problem, network, r), r);
    find_costs(&slow);
    for (int from = 0; from < STOPS; from++)
        for (int to = 0; to < STOPS; to++)
            follow(&slow, from, to, problem->city->demand[city_at(problem->city, from, to)]);
    return slow;
}

/* Some of these routes are one-way, and some skip a stop or come back to one. */
static Network unruly_network(const City *city, int routes, Rng *rng) {
    Network network = random_network(city, (Limits){routes, 2, LONGEST}, rng);
    for (Route *route = network.routes; route < network.routes + routes; route++) {
        route->one_way = rng_below(rng, 3) == 0;
        if (rng_below(rng, 3) == 0)
            route->stops[rng_below(rng, route->length)] = (Stop)rng_below(rng, STOPS);
    }
    return network;
}

static void compare_with_slow(const Problem *problem, const Network *network) {
    Slow slow = assign_slowly(problem, network);
    Assignment fast = assign_riders(problem, network);
    double tolerance = 1e-10 * problem->city->total_demand;
    for (int r = 0; r < ROUTES; r++) {
        double peak = 0;
        for (int i = 0; i + 1 < assigned_route(problem, network, r)->length; i++) {
            assert_close(fast.routes[r].out[i], slow.load[r][0][i], tolerance);
            assert_close(fast.routes[r].back[i], slow.load[r][1][i], tolerance);
            peak = fmax(peak, fmax(slow.load[r][0][i], slow.load[r][1][i]));
        }
        assert_close(fast.routes[r].peak_load, peak, tolerance);
        assert_close(fast.routes[r].boardings, slow.boardings[r], tolerance);
    }
    for (int from = 0; from < STOPS; from++) {
        assert_close(fast.boardings[from], slow.at_stop[from], tolerance);
        for (int to = 0; to < STOPS; to++) {
            float minutes = fast.minutes[city_at(problem->city, from, to)];
            if (slow.cost[from][to] == FAR)
                assert_true(isinf(minutes));
            else if (from != to)
                assert_close(minutes, to_minutes(slow.cost[from][to] / 100 - problem->transfer), 0);
        }
    }
    assignment_free(&fast);
}

static void loads_match_a_slow_assignment(void **state) {
    Rng rng = {.seed = 6};
    for (int trial = 0; trial < 200; trial++) {
        City *city = random_city(STOPS, to_ticks(trial % 2 ? 5 : 1), &rng);
        Problem problem = {.city = city,
                           .transfer = to_ticks(trial % 3 ? 5 : 0),
                           .fixed = unruly_network(city, 2, &rng)};
        Network network = unruly_network(city, ROUTES - 2, &rng);
        compare_with_slow(&problem, &network);
        network_free(&network);
        network_free(&problem.fixed);
        city_free(city);
    }
}

/* One trip from 0 to 4. Route 2 ends it; it is boarded at 1 or 2, and at 1 from either of two. */
static void ties_are_shared(void **state) {
    City *city = line_city(5, 1);
    for (size_t at = 0; at < city_at(city, 5, 0); at++)
        city->demand[at] = at == city_at(city, 0, 4) ? 100 : 0;
    Problem problem = {.city = finished(city), .transfer = to_ticks(5)};
    Network network = network_of("0-1 0-1-2 4-3-2-1");
    Assignment riders = assign_riders(&problem, &network);
    assert_close(riders.routes[0].boardings, 25, 0);
    assert_close(riders.routes[1].boardings, 75, 0);
    assert_close(riders.routes[1].out[1], 50, 0);
    assert_close(riders.routes[2].back[2], 50, 0);
    assert_close(riders.routes[2].peak_load, 100, 0);
    assert_close(riders.routes[2].out[0], 0, 0);
    assignment_free(&riders);
    network_free(&network);
    city_free(city);
}

/* Time on board and transfer penalties, over all riders. Every trip must have a journey. */
static double rider_minutes(const Problem *problem, const Network *network,
                            const Assignment *riders) {
    double minutes = -problem->city->total_demand * to_minutes(problem->transfer);
    for (int r = 0; r < network->count; r++) {
        const Stop *stops = network->routes[r].stops;
        minutes += riders->routes[r].boardings * to_minutes(problem->transfer);
        for (int i = 0; i + 1 < network->routes[r].length; i++)
            minutes += (riders->routes[r].out[i] + riders->routes[r].back[i]) *
                       to_minutes(city_hop(problem->city, stops[i], stops[i + 1]));
    }
    return minutes;
}

static void loads_add_up_to_the_score_on_any_number_of_threads(void **state) {
    Rng rng = {.seed = 7};
    City *city = random_city(303, to_ticks(1), &rng);
    Problem problem = {.city = city, .transfer = to_ticks(5)};
    Network network = network_new(city->stops - 1, city->stops);
    for (int stop = 1; stop < city->stops; stop++) {
        Route *route = network_add(&network);
        route->length = city_path(city, rng_below(&rng, stop), stop, route->stops);
    }
    omp_set_num_threads(1);
    Assignment one = assign_riders(&problem, &network);
    Score score = score_network(&problem, &network);
    omp_set_num_threads(3);
    Assignment three = assign_riders(&problem, &network);
    assert_close(rider_minutes(&problem, &network, &one) / city->total_demand,
                 score.outcome.trip_minutes, 1e-9);
    for (int r = 0; r < network.count; r++)
        assert_memory_equal(one.routes[r].out, three.routes[r].out,
                            2 * (size_t)network.routes[r].length * sizeof(double));
    assignment_free(&one);
    assignment_free(&three);
    network_free(&network);
    city_free(city);
}

static void service_follows_the_peak_load(void **state) {
    static const struct {
        const char *route;
        double peak, layover;
        int headway_seconds;
        double buses;
    } cases[] = {
        {"0-1-2", 600, 0, 600, 4},    /* 300 an hour fill 6 buses; a round trip takes 40 minutes */
        {"0-1-2", 602, 0, 598, 5},    /* one rider more */
        {"0-1-2", 600, 5, 600, 5},    /* 50 minutes */
        {"0-1-2", 10, 0, 1800, 2},    /* the longest headway */
        {"0-1-2", 0, 0, 1800, 2},     /* even for nobody */
        {"0-1", 1e15, 0, 1, 1200},    /* no less than a second */
        {"0>1", 0, 0, 1800, 0.5},     /* and its way back takes the other half */
        {"0>1>2>1>0", 0, 0, 1800, 2}, /* a loop has no way back */
        {"1", 0, 0, 1800, 0},
    };
    City *city = line_city(3, 10);
    for (int i = 0; i < COUNT_OF(cases); i++) {
        FleetRules rules = {.demand_hours = 2,
                            .bus_capacity = 50,
                            .max_headway = 30,
                            .layover_minutes = cases[i].layover,
                            .bus_hour_cost = 200};
        Network network = network_of(cases[i].route);
        RouteRiders riders = {.boardings = 900, .peak_load = cases[i].peak};
        Fleet service = route_fleet(&network.routes[0], city, &riders, &rules);
        assert_int_equal(service.headway_seconds, cases[i].headway_seconds);
        assert_close(service.buses, cases[i].buses, 0);
        assert_close(service.cost, 200 * cases[i].buses, 0);
        assert_close(service.boardings, 450, 0);
        network_free(&network);
    }
    city_free(city);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loads_match_a_slow_assignment),
        cmocka_unit_test(ties_are_shared),
        cmocka_unit_test(loads_add_up_to_the_score_on_any_number_of_threads),
        cmocka_unit_test(service_follows_the_peak_load),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
