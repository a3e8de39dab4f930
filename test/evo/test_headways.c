/* Sharing out buses by the gradient, and the estimates that large cities are searched by. */
#include "evo/redesign/audit.h"
#include "evo/redesign/headways.h"
#include "evo/redesign/rider_cost.h"
#include "test/support/planning.h"

static Error error;
static const Service NONE;

/* Lines 0-1 and 1-2 of ten minutes, with nine times as many riders on the first. */
typedef struct {
    City *city;
    ServiceProblem problem;
    Network network;
} Row;

static void row_open(Row *row) {
    LineRules rules = {.perception = {1, 2, 5},
                       .headway_count = 60,
                       .max_line_minutes = 90,
                       .max_detour = INFINITY,
                       .max_loss = INFINITY,
                       .most_changes = -1};
    for (int h = 0; h < rules.headway_count; h++)
        rules.headways[h] = h + 1;
    row->city = line_city(3, 10);
    for (int at = 0; at < 9; at++)
        row->city->demand[at] = at == 1 ? 9 : at == 5;
    assert_ok(
        service_problem_open(&row->problem, finished(row->city), &NONE, &NONE, &rules, &error),
        &error);
    row->network = network_of("0-1 1-2");
    row->network.routes[0].headway = row->network.routes[1].headway = 10;
}

static void row_close(Row *row) {
    network_free(&row->network);
    service_problem_close(&row->problem);
    city_free(row->city);
}

/* Frequencies go as the roots of the riders: every 6 and 18 minutes, on round trips of 20. The mean
 * wait falls as 1 over the buses, which gives their price. */
static void separate_lines_follow_the_square_root_rule(void **state) {
    Row row;
    row_open(&row);
    double price = share_out_buses(&row.problem, row.problem.exact, 4.0 * 20 / 18, 12, &(Watch){0},
                                   &row.network);
    assert_int_equal(row.network.routes[0].headway, 6);
    assert_int_equal(row.network.routes[1].headway, 18);
    double wait = 0.9 * 3 + 0.1 * 9;
    assert_close(price, wait / (4.0 * 20 / 18), 0.01);
    row_close(&row);
}

static void the_rounded_headways_keep_within_any_budget_that_can_be_met(void **state) {
    Row row;
    row_open(&row);
    JourneyRules rules = journey_rules_new(&row.problem, row.problem.exact);
    for (int tenths = 7; tenths < 400; tenths += tenths / 3) {
        share_out_buses(&row.problem, row.problem.exact, tenths / 10.0, 5, &(Watch){0},
                        &row.network);
        double buses = audit_network(&rules, &row.network).values.costs[OPERATOR_COST];
        assert_true(buses <= tenths / 10.0 && buses > 0.6 * tenths / 10.0);
    }
    journey_rules_free(&rules);
    row_close(&row);
}

/* Nobody has another way, so the estimate should be right but for the line that hardly runs. */
static void an_estimate_follows_the_evaluation(void **state) {
    Row row;
    row_open(&row);
    JourneyRules rules = journey_rules_new(&row.problem, row.problem.exact);
    RiderCost *cost = rider_cost_new(&rules);
    Route trial = row.network.routes[0];
    const Network current = {.count = 1, .routes = row.network.routes};
    rider_cost_prepare(cost, (const Route *[]){&row.network.routes[1]}, 1, &current);
    assert_close(rider_cost_anchor(cost, &current, NULL), 15, 1e-9);
    for (trial.headway = 2; trial.headway < 15; trial.headway += 4) {
        double wait = 0.5 / (1.0 / trial.headway + 0.02) - 0.5 / (0.1 + 0.02);
        assert_close(rider_cost_estimate(cost, &(Network){.count = 1, .routes = &trial}),
                     15 + 0.9 * wait, 1e-6);
    }
    rider_cost_free(cost);
    journey_rules_free(&rules);
    row_close(&row);
}

/* Two destinations have trips, so a sample of one has either, at the inverse of its chance. */
static void sampled_estimates_are_scaled_to_all_destinations(void **state) {
    Row row;
    row_open(&row);
    JourneyRules rules = journey_rules_new(&row.problem, row.problem.exact);
    RiderCost *cost = rider_cost_new(&rules);
    Route trial = row.network.routes[0];
    trial.headway = 5;
    const Network current = {.count = 1, .routes = row.network.routes};
    double wait = 0.5 / (0.2 + 0.02) - 0.5 / (0.1 + 0.02);
    for (int size = 1; size <= 2; size++) {
        DestinationSamples *samples = destination_samples_new(row.problem.exact, NULL, size);
        SampledLabels *sampled = sampled_labels_new(samples);
        int with_riders = 0;
        for (int turn = 0; turn < DESTINATION_SAMPLES; turn++) {
            rider_cost_prepare(cost, (const Route *[]){&row.network.routes[1]}, 1, &current);
            assert_close(rider_cost_anchor(cost, &current, sampled), 15, 1e-9);
            double change =
                rider_cost_estimate(cost, &(Network){.count = 1, .routes = &trial}) - 15;
            with_riders += change < -1e-3;
            assert_close(change, size == 2 ? 0.9 * wait : change < -1e-3 ? wait : 0, 1e-4);
        }
        assert_true(with_riders > DESTINATION_SAMPLES / 2);
        sampled_labels_free(sampled);
        destination_samples_free(samples);
    }
    rider_cost_free(cost);
    journey_rules_free(&rules);
    row_close(&row);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(separate_lines_follow_the_square_root_rule),
        cmocka_unit_test(the_rounded_headways_keep_within_any_budget_that_can_be_met),
        cmocka_unit_test(an_estimate_follows_the_evaluation),
        cmocka_unit_test(sampled_estimates_are_scaled_to_all_destinations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
