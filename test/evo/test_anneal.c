#include <math.h>
#include <stdlib.h>

#include "test/support/planning.h"
#include "transit/eval/bounds.h"
#include "transit/eval/score.h"

static PlanSettings annealing(Method method, int iterations, uint64_t seed) {
    return (PlanSettings){
        .method = method, .iterations = iterations, .seed = seed, .population = 2};
}

/* Fractional times, asymmetric demand, and for odd seeds fewer terminals and fixed routes. */
static Problem awkward_problem(int stops, Limits limits, uint64_t seed) {
    Rng rng = {.seed = seed};
    City *city = random_city(stops, to_ticks(seed % 3 ? 1e-6 : 1), &rng);
    Problem problem = {city, limits, (double)(seed % 5) / 4, .transfer = to_ticks(5)};
    if (seed % 2) {
        problem.fixed = random_network(city, (Limits){2, 2, 6}, &rng);
        problem.fixed.routes->one_way = true;
        for (int stop = 0; stop < stops; stop += 3) /* nothing could serve a dead end otherwise */
            city->terminal[stop] =
                city->first_neighbour[stop + 1] - city->first_neighbour[stop] == 1;
    }
    return problem;
}

static bool has_duplicates(const Network *network) {
    for (int a = 0; a < network->count; a++)
        for (int b = 0; b < a; b++)
            if (route_hash(&network->routes[a]) == route_hash(&network->routes[b]))
                return true;
    return false;
}

static void every_move_keeps_routes_legal(void **state) {
    int changes[MOVE_COUNT] = {0};
    for (uint64_t seed = 0; seed < 24; seed++) {
        Problem problem =
            awkward_problem(20, (Limits){3, 2 + (int)seed % 4, 5 + (int)seed % 7}, seed);
        Rng rng = {.seed = seed};
        Network network = random_network(problem.city, problem.limits, &rng);
        for (int step = 0; step < 300 * MOVE_COUNT; step++) {
            if (move_needs_headways(MOVES[step % MOVE_COUNT]))
                continue;
            uint64_t before = network_hash(&network);
            bool applied = move_apply(MOVES[step % MOVE_COUNT], &(MoveSpace){.problem = &problem},
                                      network.routes + rng_below(&rng, 2), &rng);
            assert_legal_routes(&problem, &network);
            for (int r = 0; r < network.count; r++)
                assert_true(network.routes[r].length >= problem.limits.min_stops);
            assert_true(applied || network_hash(&network) == before);
            changes[step % MOVE_COUNT] += network_hash(&network) != before;
        }
        network_free(&network);
        test_problem_free(&problem);
    }
    for (int move = 0; move < MOVE_COUNT; move++)
        assert_true(move_needs_headways(MOVES[move]) || changes[move] > 50);
}

static void what_is_reported_is_a_fresh_exact_evaluation(void **state) {
    Device device = test_device(NULL, 2);
    for (uint64_t seed = 0; seed < 15; seed++) {
        Problem problem = awkward_problem(24, (Limits){9, 3, 9}, seed);
        Plan plan = test_plan(&device, &problem,
                              annealing(seed % 4 ? METHOD_ANNEAL : METHOD_AUTO, 12, seed));
        Score score = score_network(&problem, &plan.best.network);
        Outcome bounds = lower_bounds(&problem);
        assert_true(score.feasible && !has_duplicates(&plan.best.network));
        assert_close(plan.best.outcome.cost, score.outcome.cost, 0);
        assert_close(plan.best.outcome.trip_minutes, score.outcome.trip_minutes, 0);
        assert_true(bounds.cost <= score.outcome.cost && score.outcome.cost < plan.initial.cost);
        solution_free(&plan.best);
        test_problem_free(&problem);
    }
    device_close(&device);
}

/* With few routes the chains work apart or keep a population, and with many they split the routes.
 */
static void iterations_make_a_run_repeatable_at_any_thread_count(void **state) {
    Device one = test_device(NULL, 1), three = test_device(NULL, 3);
    const int routes[] = {4, 26, 6}, iterations[] = {150, 4, 20};
    for (int i = 0; i < COUNT_OF(routes); i++) {
        Problem problem = test_problem(20, (Limits){routes[i], 2, 9}, 1);
        problem.alpha = i < 2 ? 0.7 : 0;
        PlanSettings settings = annealing(METHOD_AUTO, iterations[i], 5);
        settings.population = 0;
        SearchParams params = default_search_params();
        params.memetic.least_sweeps = params.cooling.ample_sweeps;
        settings.params = &params;
        Plan a = test_plan(&one, &problem, settings), b = test_plan(&three, &problem, settings);
        assert_same_routes(&a.best.network, &b.best.network);
        assert_int_equal(a.mutations, b.mutations);
        solution_free(&a.best);
        solution_free(&b.best);
        test_problem_free(&problem);
    }
    device_close(&one);
    device_close(&three);
}

/* All feasible networks of two different routes in a tiny city. */
typedef struct {
    Problem problem;
    Network paths;
    int count;
    Outcome *outcomes;
} Census;

static void list_paths(Census *census, Route path) {
    const City *city = census->problem.city;
    int last = path.stops[path.length - 1];
    if (last > path.stops[0])
        route_copy(network_add(&census->paths), &path);
    for (int i = city->first_neighbour[last];
         path.length < census->problem.limits.max_stops && i < city->first_neighbour[last + 1]; i++)
        if (!route_visits(&path, city->neighbours[i])) {
            path.stops[path.length] = city->neighbours[i];
            list_paths(census, (Route){.length = path.length + 1, .stops = path.stops});
        }
}

static Census take_census(uint64_t seed) {
    City *city = random_city(7, to_ticks(1), &(Rng){.seed = seed});
    Census census = {{city, {2, 2, 5}, .transfer = to_ticks(5)}, .paths = network_new(2000, 5)};
    for (Stop stop = 0; stop < 7; stop++)
        list_paths(&census, (Route){.length = 1, .stops = (Stop[5]){stop}});
    census.outcomes = NEW(Outcome, census.paths.count * census.paths.count);
    for (int a = 0; a < census.paths.count; a++)
        for (int b = 0; b < a; b++) {
            Network two = {.count = 2,
                           .routes = (Route[]){census.paths.routes[a], census.paths.routes[b]}};
            census.outcomes[census.count] = score_network(&census.problem, &two).outcome;
            census.count += census.outcomes[census.count].feasible;
        }
    assert_true(census.count > 0);
    return census;
}

static void census_free(Census *census) {
    network_free(&census->paths);
    free(census->outcomes);
    test_problem_free(&census->problem);
}

/* The least trip time within a route time, and the reverse. */
static double least(const Census *census, Measure measure, double other_at_most) {
    double best = INFINITY;
    for (const Outcome *one = census->outcomes; one < census->outcomes + census->count; one++)
        if ((measure == RIDER_COST ? one->route_minutes : one->trip_minutes) <=
            other_at_most + 1e-9)
            best = fmin(best, measure == RIDER_COST ? one->trip_minutes : one->route_minutes);
    return best;
}

static void expect_plan(const Device *device, Problem problem, double alpha, PlanSettings settings,
                        double trip_minutes, double route_minutes) {
    problem.alpha = alpha;
    Plan plan = test_plan(device, &problem, settings);
    assert_close(plan.best.outcome.trip_minutes, trip_minutes, 1e-9);
    assert_close(plan.best.outcome.route_minutes, route_minutes, 1e-9);
    solution_free(&plan.best);
}

static void tiny_cities_get_their_optimum_with_ties_broken(void **state) {
    Device device = test_device(NULL, 1);
    for (uint64_t seed = 0; seed < 2; seed++) {
        Census census = take_census(seed);
        PlanSettings settings = annealing(METHOD_ANNEAL, 1500, seed);
        double quickest = least(&census, RIDER_COST, INFINITY),
               cheapest = least(&census, OPERATOR_COST, INFINITY);
        double dearest = least(&census, OPERATOR_COST, quickest),
               slowest = least(&census, RIDER_COST, cheapest);
        expect_plan(&device, census.problem, 1, settings, quickest, dearest);
        expect_plan(&device, census.problem, 0, settings, slowest, cheapest);
        Outcome bounds = lower_bounds(&census.problem);
        assert_true(bounds.trip_minutes <= quickest + 1e-9 &&
                    bounds.route_minutes <= cheapest + 1e-9);

        settings.caps[OPERATOR_COST] = (cheapest + dearest) / 2;
        double trip = least(&census, RIDER_COST, settings.caps[OPERATOR_COST]);
        expect_plan(&device, census.problem, 1, settings, trip,
                    least(&census, OPERATOR_COST, trip));
        settings.caps[OPERATOR_COST] = 0;
        settings.caps[RIDER_COST] = (quickest + slowest) / 2;
        double route = least(&census, OPERATOR_COST, settings.caps[RIDER_COST]);
        expect_plan(&device, census.problem, 0, settings, least(&census, RIDER_COST, route), route);
        census_free(&census);
    }
    device_close(&device);
}

static void a_tiny_city_gets_its_whole_front(void **state) {
    Device device = test_device(NULL, 2);
    for (uint64_t seed = 0; seed < 2; seed++) {
        Error error;
        Front front;
        Census census = take_census(seed);
        assert_ok(find_front(&device, &census.problem, NULL, annealing(METHOD_ANNEAL, 800, seed),
                             &(Watch){0}, &front, &error),
                  &error);
        const ParetoArchive *archive = &front.archive;
        for (const Outcome *one = census.outcomes; one < census.outcomes + census.count; one++) {
            int ours = archive_find(archive, one->route_minutes);
            assert_true(ours >= 0 && archive->entries[ours].values.costs[RIDER_COST] <=
                                         one->trip_minutes + 1e-9);
        }
        for (const Individual *entry = archive->entries; entry < archive->entries + archive->count;
             entry++) {
            Outcome exact = score_network(&census.problem, &entry->network).outcome;
            assert_close(entry->values.costs[RIDER_COST], exact.trip_minutes, 0);
            assert_close(exact.route_minutes, least(&census, OPERATOR_COST, exact.trip_minutes),
                         1e-9);
        }
        archive_free(&front.archive);
        census_free(&census);
    }
    device_close(&device);
}

/* Four stops a minute apart, and one route of three: 3 of the 6 pairs could ride without a change.
 */
static void bounds_of_a_line_are_as_worked_by_hand(void **state) {
    Problem problem = {
        line_city(4, 1), {1, 3, 3}, 1, .transfer = to_ticks(5), .transfer_weight = to_ticks(1)};
    Outcome bounds = lower_bounds(&problem);
    assert_close(bounds.trip_minutes, 10.0 / 6 + 2.5, 0.03);
    assert_true(bounds.trip_minutes <= 10.0 / 6 + 2.5);
    assert_close(bounds.cost, (10.0 / 6 + 3) / 3, 0.012);
    assert_close(bounds.route_minutes, 3, 0);
    problem.limits = (Limits){5, 3, 4};
    assert_close(lower_bounds(&problem).route_minutes, 10, 0);
    test_problem_free(&problem);
}

static void a_weight_on_transfers_buys_direct_trips(void **state) {
    Device device = test_device(NULL, 2);
    Problem problem = test_problem(20, (Limits){6, 2, 10}, 3);
    double direct[2];
    for (int i = 0; i < 2; i++) {
        problem.transfer_weight = to_ticks(30 * i);
        Plan plan = test_plan(&device, &problem, annealing(METHOD_ANNEAL, 40, 0));
        Score score = score_network(&problem, &plan.best.network);
        assert_close(plan.best.outcome.cost, score.outcome.cost, 0);
        direct[i] = score.transfers[0];
        solution_free(&plan.best);
    }
    assert_true(direct[1] > direct[0] + 5);
    test_problem_free(&problem);
    device_close(&device);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_move_keeps_routes_legal),
        cmocka_unit_test(what_is_reported_is_a_fresh_exact_evaluation),
        cmocka_unit_test(iterations_make_a_run_repeatable_at_any_thread_count),
        cmocka_unit_test(tiny_cities_get_their_optimum_with_ties_broken),
        cmocka_unit_test(a_tiny_city_gets_its_whole_front),
        cmocka_unit_test(bounds_of_a_line_are_as_worked_by_hand),
        cmocka_unit_test(a_weight_on_transfers_buys_direct_trips),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
