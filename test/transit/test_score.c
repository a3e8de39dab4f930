#include <stdlib.h>

#include "test/support/cities.h"
#include "test/support/testing.h"
#include "transit/eval/score.h"

/* The second opinion: Dijkstra's algorithm on places, each a stop or a seat at one call of a run.
 */
enum { MAX_PLACES = 600 };

typedef struct {
    int stop;
    bool aboard, rides_on; /* to the next place */
    bool reached, settled;
    Ticks ticks;
    int boardings;
} Place;

static int add_places(Place *places, int count, const Network *network) {
    for (int r = 0; r < network->count; r++) {
        const Route *route = &network->routes[r];
        for (int way = 0; way < (route->one_way ? 1 : 2); way++) {
            for (int i = 0, last = route->length - 1; i <= last; i++) {
                assert_true(count < MAX_PLACES);
                places[count++] = (Place){
                    .stop = route->stops[way ? last - i : i], .aboard = true, .rides_on = i < last};
            }
        }
    }
    return count;
}

static bool beats(Ticks ticks, int boardings, const Place *place) {
    return ticks != place->ticks ? ticks < place->ticks : boardings < place->boardings;
}

static void offer(Place *place, Ticks ticks, int boardings) {
    if (place->reached && !beats(ticks, boardings, place))
        return;
    place->reached = true;
    place->ticks = ticks;
    place->boardings = boardings;
}

static void search(const Problem *problem, const Network *network, int origin, Place *places) {
    int count = 0;
    for (; count < problem->city->stops; count++)
        places[count] = (Place){.stop = count, .reached = count == origin};
    count = add_places(places, add_places(places, count, network), &problem->fixed);
    for (;;) {
        Place *at = NULL;
        for (Place *p = places; p < places + count; p++)
            if (p->reached && !p->settled && (!at || beats(p->ticks, p->boardings, at)))
                at = p;
        if (!at)
            return;
        at->settled = true;
        if (at->rides_on)
            offer(at + 1, at->ticks + city_hop(problem->city, at->stop, at[1].stop), at->boardings);
        if (at->aboard)
            offer(&places[at->stop], at->ticks, at->boardings);
        for (Place *p = places; !at->aboard && p < places + count; p++)
            if (p->aboard && p->stop == at->stop)
                offer(p, at->ticks + (at->boardings ? problem->transfer : 0), at->boardings + 1);
    }
}

static Score check_against_dijkstra(const Problem *problem, const Network *network) {
    const City *city = problem->city;
    double served = 0, minutes = 0, by_transfers[4] = {0};
    int unconnected = 0;
    for (int from = 0; from < city->stops; from++) {
        Place places[MAX_PLACES];
        search(problem, network, from, places);
        for (int to = 0; to < city->stops; to++) {
            double trips = city->demand[city_at(city, from, to)];
            if (trips == 0)
                continue;
            by_transfers[places[to].reached ? min_int(places[to].boardings - 1, 3) : 3] += trips;
            unconnected += !places[to].reached;
            served += places[to].reached ? trips : 0;
            minutes += places[to].reached ? trips * to_minutes(places[to].ticks) : 0;
        }
    }
    Score score = score_network(problem, network);
    assert_int_equal(score.outcome.unconnected_pairs, unconnected);
    assert_close(score.outcome.trip_minutes, served ? minutes / served : 0, 1e-9);
    for (int i = 0; i < 4; i++)
        assert_close(score.transfers[i], 100 * by_transfers[i] / city->total_demand, 1e-9);
    return score;
}

/* Makes some routes one-way, and sends some to any stop at all: a skip, or a loop. */
static void roughen(Network *network, const City *city, Rng *rng) {
    for (int r = 0; r < network->count; r++) {
        Route *route = &network->routes[r];
        route->one_way = rng_below(rng, 3) == 0;
        int i = rng_below(rng, 2 * route->length);
        if (i < route->length)
            route->stops[i] = (Stop)rng_below(rng, city->stops);
    }
}

static void random_networks_agree_with_dijkstra(void **state) {
    const Ticks units[] = {1, 250000, 5000000}, transfers[] = {5000000, 0, 1234567, 5000000};
    int connected = 0, with_many_transfers = 0, trials = 240;
    for (int trial = 0; trial < trials; trial++) {
        Rng rng = {.seed = 1, .stream = (uint64_t)trial};
        City *city = random_city(3 + rng_below(&rng, 28), units[trial % 3], &rng);
        Problem problem = {.city = city, .transfer = transfers[trial % 4]};
        Network network = random_network(city, (Limits){1 + rng_below(&rng, 18), 2, 9}, &rng);
        if (trial % 5 < 3) {
            problem.fixed = random_network(city, (Limits){trial % 5, 2, 12}, &rng);
            roughen(&network, city, &rng);
            roughen(&problem.fixed, city, &rng);
        }
        Score score = check_against_dijkstra(&problem, &network);
        connected += score.outcome.feasible;
        with_many_transfers += score.outcome.feasible && score.transfers[3] > 0;
        network_free(&network);
        network_free(&problem.fixed);
        city_free(city);
    }
    assert_in_range(connected, trials / 5, trials * 4 / 5);
    assert_true(with_many_transfers > 0);
}

/* On four stops in a row, two minutes apart, with 12 trips in all. */
static Score score_on_line(const char *routes, const char *fixed, Limits limits, double transfer) {
    City *city = line_city(4, 2);
    city->terminal[1] = false;
    Problem problem = {.city = city,
                       .limits = limits,
                       .alpha = 0.5,
                       .transfer = to_ticks(transfer),
                       .fixed = network_of(fixed)};
    Network network = network_of(routes);
    Score score = score_network(&problem, &network);
    network_free(&network);
    network_free(&problem.fixed);
    city_free(city);
    return score;
}

static void a_worked_example(void **state) {
    Score score = score_on_line("0-1-2 2-3", "", (Limits){2, 2, 3}, 5);
    double trip = (2 + 4 + 2 + 2 + (4 + 5) + (6 + 5)) / 6.0;
    assert_close(score.outcome.trip_minutes, trip, 1e-12);
    assert_close(score.outcome.route_minutes, 6, 0);
    assert_close(score.outcome.cost, 0.5 * trip / 6 + 0.5 * 2 * 6 / (2 * 6), 1e-12);
    assert_close(score.transfers[0], 100 * 4 / 6.0, 1e-12);
    assert_close(score.transfers[1], 100 * 2 / 6.0, 1e-12);
    assert_true(score.feasible);
}

static void a_tie_goes_to_fewer_transfers(void **state) {
    Score score = score_on_line("0-1 1-2 2-3 0-1-2-3", "", (Limits){0}, 0);
    assert_close(score.transfers[0], 100, 1e-12);
}

static void fixed_routes_carry_riders_and_break_no_rule(void **state) {
    Score score = score_on_line("2-3", "1-0-2-1", (Limits){1, 2, 2}, 5);
    assert_true(score.feasible);
    assert_close(score.outcome.route_minutes, 2, 0);
    assert_close(score.fixed_route_minutes, 8, 0);
}

static void a_one_way_route_carries_nobody_back(void **state) {
    Score score = score_on_line("0>1>2>3", "", (Limits){0}, 5);
    assert_int_equal(score.outcome.unconnected_pairs, 6);
    assert_close(score.transfers[3], 50, 1e-12);
    assert_false(score.feasible);
}

static void no_routes_serve_nobody(void **state) {
    Score score = score_on_line("", "", (Limits){0}, 5);
    assert_int_equal(score.outcome.unconnected_pairs, 12);
    assert_close(score.outcome.trip_minutes, 0, 0);
    assert_close(score.outcome.cost, 5 * 1.1, 1e-12);
}

static void each_broken_rule_is_counted_apart(void **state) {
    const struct {
        const char *routes;
        int wanted, extra, repeating, ends, hops;
    } cases[] = {
        {"0-1-2-3", 3, -2, 0, 0, 0},        {"0-1-2-3 2-3", 1, 1, 0, 0, 0},
        {"0-1-2-3-2-1-0", 0, 0, 1, 0, 0},   {"0-1 1-2-3", 2, 0, 0, 2, 0},
        {"0-1-2 0-2-3 0-3", 0, 0, 0, 0, 2},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Score score = score_on_line(cases[i].routes, "", (Limits){.routes = cases[i].wanted}, 5);
        assert_int_equal(score.routes_outside_limit, cases[i].extra);
        assert_int_equal(score.routes_repeating_a_stop, cases[i].repeating);
        assert_int_equal(score.ends_not_terminal, cases[i].ends);
        assert_int_equal(score.hops_without_link, cases[i].hops);
        assert_true(score.outcome.feasible);
        assert_false(score.feasible);
    }
}

static void the_longest_links_and_transfers_stay_exact(void **state) {
    enum { STOPS = 400 };
    City *city = line_city(STOPS, MAX_LINK_MINUTES);
    Network network = network_new(STOPS - 1, 2);
    for (int stop = 1; stop < STOPS; stop++)
        route_copy(network_add(&network), &(Route){.length = 2, .stops = (Stop[]){stop - 1, stop}});
    Problem problem = {.city = city, .transfer = to_ticks(MAX_TRANSFER_MINUTES)};
    double mean_links = (STOPS + 1) / 3.0;
    assert_close(score_network(&problem, &network).outcome.trip_minutes,
                 mean_links * MAX_LINK_MINUTES + (mean_links - 1) * MAX_TRANSFER_MINUTES, 1e-6);
    network_free(&network);
    city_free(city);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_worked_example),
        cmocka_unit_test(a_tie_goes_to_fewer_transfers),
        cmocka_unit_test(fixed_routes_carry_riders_and_break_no_rule),
        cmocka_unit_test(a_one_way_route_carries_nobody_back),
        cmocka_unit_test(no_routes_serve_nobody),
        cmocka_unit_test(each_broken_rule_is_counted_apart),
        cmocka_unit_test(the_longest_links_and_transfers_stay_exact),
        cmocka_unit_test(random_networks_agree_with_dijkstra),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
