/* Choosing a first service from those that are built. */
#include "evo/redesign/audit.h"
#include "evo/redesign/sampled_start.h"
#include "test/support/planning.h"
#include "test/support/service_rules.h"

enum { STOPS = 12, BUSES = 30, SEEDS = 60 };

static Error error;

static bool one_sample_is_in_pieces(const StartSampling *sampling) {
    const ServiceProblem *problem = sampling->problem;
    Network start = network_new(problem->problem.limits.routes, problem->room);
    while (start.count < start.capacity)
        line_close(network_add(&start));
    assert_ok(sample_start(sampling, &start, &(double){0}, &error), &error);
    JourneyRules rules = journey_rules_new(problem, problem->exact);
    bool in_pieces = audit_network(&rules, &start).violations.counts[RULE_CONNECTED];
    journey_rules_free(&rules);
    network_free(&start);
    return in_pieces;
}

/* A row of stops with riders only at its two ends, where short lines that are drawn almost
 * at random now and then fail to meet. */
static void against_the_clock_a_service_in_pieces_is_built_again(void **state) {
    Device device = test_device(NULL, 1);
    City *city = line_city(STOPS, 6);
    Stop row[STOPS];
    for (int stop = 0; stop < STOPS; stop++)
        row[stop] = (Stop)stop;
    for (int at = 0; at < STOPS * STOPS; at++)
        city->demand[at] = at == 1 || at == STOPS * STOPS - 2;
    Service today = {0};
    service_add(&today, &(Pattern){.line = "1", .headway = 10, .route = {STOPS, .stops = row}});
    LineRules rules = PLAIN_RULES;
    rules.max_line_minutes = 24;
    ServiceProblem problem;
    assert_ok(service_problem_open(&problem, finished(city), &today, &(Service){0}, &rules, &error),
              &error);
    LineGraph lines;
    assert_true(line_graph_open(&lines, &problem, BUSES, &(Watch){0}, &device.workers[0]->host));
    int built_once = 0, built_again = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        StartSampling sampling = {&device,
                                  &problem,
                                  &lines,
                                  .temperature = 10,
                                  .buses = BUSES,
                                  .samples = 1,
                                  .headway_rounds = 1,
                                  .watch = &(Watch){0},
                                  .rng = {.seed = seed}};
        built_once += one_sample_is_in_pieces(&sampling);
        sampling.last_start = 1e-9; /* long past */
        built_again += one_sample_is_in_pieces(&sampling);
    }
    assert_true(built_again < built_once);
    service_problem_close(&problem);
    service_free(&today);
    city_free(city);
    device_close(&device);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(against_the_clock_a_service_in_pieces_is_built_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
