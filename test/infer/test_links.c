/* The link-by-link policy: its MDP, its inputs against brute force, and its two ways of finding a
 * route's probability against each other and against finite differences. */
#include <stdlib.h>

#include "datasets/synthetic/uneven.h"
#include "infer/links/link_pass.h"
#include "test/support/planning.h"
#include "train/instance.h"

static Error error;
static const Watch NEVER;

enum { DRAWS = 6, MOST_STOPS = 45 };

/* It must not move. */
typedef struct {
    Device device;
    Worker *worker;
    Policy policy;
    Instance instance;
    const LinkGraph *graph;
    Network network;
    Rng rng;
} Bench;

static LinkPass pass_over(Bench *bench, Tape *tape, const Network *network, float *gradient) {
    LinkState *state = TAKE(&bench->worker->host, LinkState, 1);
    *state = observe_links(bench->graph, network, &bench->worker->host);
    LinkPass pass = {tape, &bench->policy, gradient, .count = 1, .states = state};
    link_pass_run(&pass);
    return pass;
}

static LinkDraw draw_of(Bench *bench) {
    Arena *host = &bench->worker->host;
    Route *route = TAKE_ZEROS(host, Route, 1);
    route->stops = TAKE(host, Stop, bench->network.room);
    return (LinkDraw){&bench->rng, route, .trajectory = trajectory_new(bench->graph, 0, host)};
}

/* With random weights, and a few routes of theirs. */
static void bench_open(Bench *bench, const Backend *backend, bool lines, uint64_t seed) {
    *bench = (Bench){.device = test_device(backend, 1), .rng = {.seed = seed}};
    bench->worker = bench->device.workers[0];
    policy_open(&bench->policy, &links_model, bench->worker);
    parameters_randomise(&bench->policy.parameters, bench->worker, bench->rng);
    assert_ok(instance_open(&bench->instance, (InstanceKind){12, MOST_STOPS, .for_service = lines},
                            bench->rng, &error),
              &error);
    bench->graph = instance_graph(&bench->instance);
    bench->network = instance_network(&bench->instance);
    for (int r = 0; r < 3; r++) {
        Tape tape = {.worker = bench->worker};
        LinkPass pass = pass_over(bench, &tape, &bench->network, NULL);
        LinkDraw draw = draw_of(bench);
        assert_ok(draw_routes(&pass, 1, &draw, &error), &error);
        if (draw.route->length >= 2)
            route_copy(network_add(&bench->network), draw.route);
    }
}

static void bench_close(Bench *bench) {
    network_free(&bench->network);
    instance_close(&bench->instance);
    device_close(&bench->device);
}

/* Every other one keeps a part of the network's first route. */
static void draw_some(Bench *bench, LinkDraw draws[DRAWS], Trajectory trajectories[DRAWS]) {
    Tape tape = {.worker = bench->worker};
    LinkPass pass = pass_over(bench, &tape, &bench->network, NULL);
    for (int i = 0; i < DRAWS; i++) {
        draws[i] = draw_of(bench);
        if (i % 2)
            draws[i].trajectory.kept =
                keep_part(bench->network.routes, &bench->rng, &bench->worker->host);
    }
    assert_ok(draw_routes(&pass, DRAWS, draws, &error), &error);
    for (int i = 0; i < DRAWS; i++)
        trajectories[i] = draws[i].trajectory;
}

static const float *replay(Bench *bench, const Trajectory *trajectories, float *gradient) {
    Tape tape = {.worker = bench->worker, .recording = gradient != NULL};
    LinkPass pass = pass_over(bench, &tape, &bench->network, gradient);
    Tensor *logs = replay_routes(&pass, DRAWS, trajectories);
    const float *values = tensor_read(&tape, logs);
    if (gradient)
        tape_backward(&tape, logs);
    assert_ok(worker_check(bench->worker, &error), &error);
    return values;
}

static void drawn_routes_are_legal_and_as_likely_as_their_replay(void **state) {
    int trapped = 0;
    for (uint64_t seed = 0; seed < 60; seed++) {
        Bench bench;
        bench_open(&bench, NULL, seed % 2, seed);
        LinkDraw draws[DRAWS];
        Trajectory trajectories[DRAWS];
        draw_some(&bench, draws, trajectories);
        const float *logs = replay(&bench, trajectories, NULL);
        Problem one_route = *bench.graph->problem;
        one_route.limits.routes = 1;
        for (int i = 0; i < DRAWS; i++) {
            const Route *route = draws[i].route;
            assert_close(logs[i], draws[i].log_probability, 1e-3);
            trapped += route->length < 2;
            if (route->length >= 2)
                assert_legal_routes(&one_route, &(Network){.count = 1, .routes = draws[i].route});
            if (!bench.graph->lines)
                continue;
            assert_in_range(route->headway, 1, bench.graph->lines->headway_count);
            assert_true(to_minutes(route_ticks(route, one_route.city)) <=
                        bench.graph->lines->max_minutes);
        }
        bench_close(&bench);
    }
    assert_true(trapped < 4);
}

static void a_routes_own_trajectory_makes_it_again(void **state) {
    for (uint64_t seed = 0; seed < 10; seed++) {
        Bench bench;
        bench_open(&bench, NULL, false, seed);
        Tape tape = {.worker = bench.worker};
        LinkPass pass = pass_over(&bench, &tape, &bench.network, NULL);
        const Route *route = bench.network.routes;
        for (int start = 0; start + 1 < route->length; start++) {
            Trajectory own = trajectory_of(bench.graph, 0, route, start, &bench.worker->host);
            Growth growth = first_growth(&pass, &own, &bench.worker->host);
            for (int i = 1; i < own.count; i++)
                take_step(&growth, own.choices[i]);
            Route *again = draw_of(&bench).route;
            write_route(&growth, again);
            assert_true(routes_equal(again, route));
        }
        bench_close(&bench);
    }
}

static double sum_of(const float *logs) {
    double sum = 0;
    for (int i = 0; i < DRAWS; i++)
        sum += logs[i];
    return sum;
}

static void the_gradient_is_that_of_finite_differences(void **state) {
    Bench bench;
    bench_open(&bench, NULL, true, 5);
    LinkDraw draws[DRAWS];
    Trajectory trajectories[DRAWS];
    draw_some(&bench, draws, trajectories);
    Parameters *all = &bench.policy.parameters;
    float *gradient = parameters_array(all, bench.worker);
    replay(&bench, trajectories, gradient);
    int steep = 0;
    for (const Parameter *p = all->list; p < all->list + all->count; p++) {
        int steepest = p->offset;
        for (int k = p->offset; k < p->offset + p->rows * p->cols; k++)
            steepest = fabsf(gradient[k]) > fabsf(gradient[steepest]) ? k : steepest;
        float was = all->values[steepest];
        double closest = INFINITY;
        /* A step may cross a ReLU's kink, or be lost in rounding. */
        for (int halvings = 0; halvings < 8; halvings += 2) {
            WorkerMark mark = worker_mark(bench.worker);
            float step = ldexpf(8e-3f, -halvings);
            double slope = 0;
            for (int side = -1; side <= 1; side += 2) {
                all->values[steepest] = was + (float)side * step;
                slope += side * sum_of(replay(&bench, trajectories, NULL)) / (2 * step);
            }
            closest = fmin(closest, fabs(slope - gradient[steepest]));
            worker_rewind(bench.worker, mark);
        }
        all->values[steepest] = was;
        steep += fabsf(gradient[steepest]) > 0.05f;
        if (closest > 0.003 + 0.03 * fabsf(gradient[steepest]))
            fail_msg("%s: the gradient %g is off by %g", p->name, gradient[steepest], closest);
    }
    assert_true(steep > all->count / 2);
    bench_close(&bench);
}

/* By Bellman and Ford's method over whole rides, one boarding a round. */
static void quickest_journeys(const Problem *problem, const Network *network, int to, int boardings,
                              double *minutes) {
    const City *city = problem->city;
    double before[MOST_STOPS] = {0}, transfer = to_minutes(problem->transfer);
    for (int stop = 0; stop < city->stops; stop++)
        minutes[stop] =
            stop == to ? 0 : 2 * to_minutes(city->drive[city_at(city, stop, to)]) + 3 * transfer;
    for (int round = 0; round < boardings; round++) {
        for (int stop = 0; stop < city->stops; stop++)
            before[stop] = minutes[stop];
        for (const Route *route = network->routes; route != network_end(network); route++)
            for (int a = 0; a < route->length; a++)
                for (int b = a + 1; b < route->length; b++) {
                    Route part = {b - a + 1, .stops = route->stops + a};
                    double ride = transfer + to_minutes(route_ticks(&part, city));
                    Stop p = route->stops[a], q = route->stops[b];
                    minutes[p] = fmin(minutes[p], ride + before[q]);
                    minutes[q] = fmin(minutes[q], ride + before[p]);
                }
    }
}

static void sampled_journeys_are_the_quickest_of_three_boardings_or_better(void **state) {
    int improved = 0;
    for (uint64_t seed = 0; seed < 12; seed++) {
        Bench bench;
        bench_open(&bench, NULL, false, seed);
        const LinkGraph *graph = bench.graph;
        Network network = random_network(graph->problem->city, graph->problem->limits, &bench.rng);
        LinkState seen = observe_links(graph, &network, &bench.worker->host);
        double trips = 0;
        for (int d = 0; d < SAMPLED_DESTINATIONS; d++) {
            int to = 0;
            while (graph->drive[to].to[d] > 0)
                to++;
            double none[MOST_STOPS] = {0}, three[MOST_STOPS] = {0}, any[MOST_STOPS] = {0};
            quickest_journeys(graph->problem, &network, to, 0, none);
            quickest_journeys(graph->problem, &network, to, 3, three);
            quickest_journeys(graph->problem, &network, to, 12, any);
            for (int stop = 0; graph->passing[to].to[d] > 0 && stop < graph->stops; stop++) {
                assert_true(seen.minutes[stop].to[d] < three[stop] + 1e-3);
                assert_true(seen.minutes[stop].to[d] > any[stop] - 1e-3);
                improved += three[stop] < none[stop];
            }
            trips += graph->passing[to].to[d];
        }
        assert_close(trips, 1, 0.05);
        network_free(&network);
        bench_close(&bench);
    }
    assert_true(improved > 1000);
}

static uint64_t planned(const Device *device, const Problem *problem, Policy policy,
                        PlanSettings settings, bool *feasible) {
    Plan plan;
    assert_ok(plan_network(device, problem, &policy, settings, &NEVER, &plan, &error), &error);
    assert_legal_routes(problem, &plan.best.network);
    uint64_t hash = network_hash(&plan.best.network);
    *feasible = !plan.initial.unconnected_pairs;
    solution_free(&plan.best);
    return hash;
}

static void units_change_no_choice_but_flattening_does(void **state) {
    Device device = test_device(NULL, 1);
    City *drawn = generate_uneven_city(40, false, (Rng){.seed = 2}, &error);
    uint64_t networks[3];
    for (int i = 0; i < 3; i++) {
        int factor = i == 1 ? 4 : 1;
        City *city = city_new(drawn->stops);
        for (size_t at = 0; at < city_at(city, city->stops, 0); at++) {
            city->link[at] = drawn->link[at] == NO_WAY ? NO_WAY : drawn->link[at] * factor;
            city->demand[at] = drawn->demand[at] * (i == 1 ? 0x1p-20 : 1);
        }
        Problem problem = {finished(city), {9, 4, 14}, 0.6, .transfer = to_ticks(5 * factor)};
        Policy policy = test_policy(&device);
        policy.flatten = i == 2;
        networks[i] =
            planned(&device, &problem, policy, (PlanSettings){METHOD_LC, .samples = 1}, &(bool){0});
        city_free(city);
    }
    assert_true(networks[0] == networks[1]);
    assert_true(networks[0] != networks[2]);
    city_free(drawn);
    device_close(&device);
}

static void the_rule_to_link_demand_connects_a_city_whatever_the_weights(void **state) {
    Device device = test_device(NULL, 1);
    Policy policy;
    policy_open(&policy, &links_model, device.workers[0]);
    for (uint64_t seed = 0; seed < 8; seed++) {
        Problem problem = test_problem(30, (Limits){9, 2, 12}, seed);
        bool connected;
        planned(&device, &problem, policy,
                (PlanSettings){METHOD_LC, seed, .samples = 1, .link_demand = true}, &connected);
        assert_true(connected);
        test_problem_free(&problem);
    }
    device_close(&device);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(drawn_routes_are_legal_and_as_likely_as_their_replay),
        cmocka_unit_test(a_routes_own_trajectory_makes_it_again),
        cmocka_unit_test(the_gradient_is_that_of_finite_differences),
        cmocka_unit_test(sampled_journeys_are_the_quickest_of_three_boardings_or_better),
        cmocka_unit_test(units_change_no_choice_but_flattening_does),
        cmocka_unit_test(the_rule_to_link_demand_connects_a_city_whatever_the_weights),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
