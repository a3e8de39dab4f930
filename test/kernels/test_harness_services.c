/* Batches of services on the CUDA back end, through the harness, against the plain twin. */
#include <math.h>
#include <string.h>

#include "evo/redesign/sampled_start.h"
#include "kernels/services.h"
#include "test/harness/harness.h"
#include "test/support/cities.h"
#include "test/support/service_rules.h"
#include "test/support/services.h"
#include "test/support/testing.h"
#include "transit/eval/service_batch.h"
#include "transit/eval/service_check.h"
#include "transit/eval/service_score.h"

enum { CASES = 8 };
static const int STOPS[CASES] = {2, 5, 15, 16, 17, 33, 12, 20};

static Error error;
static Device gpu;
static City *cities[CASES];
static Service services[CASES];
static ServiceToScore batch[CASES];

/* With `ties`, times are round, many are 0, and so may any of the weights be. One service has no
 * lines, and one more runs than a block has teams of threads. */
static void begin(bool exact, bool ties, HarnessOrder order) {
    harness_reset();
    harness_settings.order = order;
    assert_ok(device_open(&gpu, cuda_backend(&error), 1, &error), &error);
    for (int c = 0; c < CASES; c++) {
        Rng rng = {.seed = (uint64_t)c};
        double unit = ties ? 2.5 : 1e-6;
        cities[c] = random_city(STOPS[c], to_ticks(unit), &rng);
        add_random_walks(cities[c], rng_below(&rng, 2 * STOPS[c]), unit, &rng);
        services[c] = random_service(cities[c], c == 6 ? 0 : c == 7 ? 18 : 1 + c, unit, &rng);
        Perception weights = ties ? (Perception){c & 1, c & 2, c & 4} : (Perception){1, 2, 5};
        batch[c] = (ServiceToScore){
            journey_model_new(cities[c], weights, (JourneyOptions){&plain_backend, .exact = exact}),
            &services[c], .layover = c};
    }
}

static int end(void **state) {
    for (int c = 0; c < CASES; c++) {
        journey_model_free((JourneyModel *)batch[c].model);
        service_free(&services[c]);
        city_free(cities[c]);
    }
    device_close(&gpu);
    return harness_bytes_in_use() != 0;
}

static void assert_all_close(const double *actual, const double *expected, int count,
                             double tolerance) {
    double largest = 1;
    for (int k = 0; k < count; k++)
        largest = fmax(largest, fabs(expected[k]));
    for (int k = 0; k < count; k++)
        assert_close(actual[k], expected[k], tolerance * largest);
}

static void assert_same_score(const ServiceScore *a, const ServiceScore *b, int stops,
                              double tolerance) {
#define ASSERT_SAME(field) assert_all_close(&a->field, &b->field, 1, tolerance)
    ASSERT_SAME(perceived), ASSERT_SAME(ride), ASSERT_SAME(wait), ASSERT_SAME(walk);
    ASSERT_SAME(transfers), ASSERT_SAME(unserved), ASSERT_SAME(buses);
    assert_all_close(a->aboard, b->aboard, b->runs.hops, tolerance);
    assert_all_close(a->boardings, b->boardings, b->runs.hops, tolerance);
    assert_all_close(a->gradient, b->gradient, b->runs.count, tolerance);
    assert_all_close(a->origin_cost, b->origin_cost, stops, tolerance);
    assert_all_close(a->origin_unserved, b->origin_unserved, stops, tolerance);
}

static void assert_matches_the_twin(const Device *device, double tolerance) {
    ServiceScore scores[CASES];
    assert_ok(score_services(device, CASES, batch, scores, &error), &error);
    for (int c = 0; c < CASES; c++) {
        ServiceScore known =
            service_score(batch[c].model, &services[c], (ScoringOptions){.layover = c});
        assert_same_score(&scores[c], &known, STOPS[c], tolerance);
        service_score_free(&known);
        service_score_free(&scores[c]);
    }
}

static void exact_scores_match(void **state) {
    begin(true, false, ORDER_SHUFFLED);
    assert_matches_the_twin(&gpu, 1e-11);
}

static void ties_are_settled_alike(void **state) {
    begin(true, true, ORDER_BACKWARD);
    assert_matches_the_twin(&gpu, 1e-9);
}

static void single_precision_is_near(void **state) {
    begin(false, false, ORDER_FORWARD);
    assert_matches_the_twin(&gpu, 1e-4);
}

static void the_cpu_gives_the_same_bits_on_any_threads(void **state) {
    begin(true, false, ORDER_FORWARD);
    for (int threads = 2; threads <= CASES + 1; threads += CASES - 1) {
        Device cpu;
        assert_ok(device_open(&cpu, &plain_backend, threads, &error), &error);
        assert_matches_the_twin(&cpu, 0);
        device_close(&cpu);
    }
}

/* The second time, the last case comes twice, in another order of threads. */
static void a_score_does_not_depend_on_its_batch(void **state) {
    begin(false, false, ORDER_FORWARD);
    ServiceScore scores[5];
    assert_ok(score_services(&gpu, 3, batch + CASES - 3, scores, &error), &error);
    harness_settings.order = ORDER_SHUFFLED;
    harness_counts = (HarnessCounts){0};
    ServiceToScore twice[] = {batch[CASES - 1], batch[CASES - 1]};
    assert_ok(score_services(&gpu, 2, twice, scores + 3, &error), &error);
    assert_int_equal(harness_counts.launches, 2);
    assert_int_equal(harness_counts.synchronisations, 1);
    assert_int_equal(harness_counts.allocations.count, 0);
    for (int s = 3; s < 5; s++)
        assert_same_score(&scores[s], &scores[2], STOPS[CASES - 1], 0);
    for (int s = 0; s < 5; s++)
        service_score_free(&scores[s]);
}

static void costs_need_no_loads(void **state) {
    begin(true, false, ORDER_SHUFFLED);
    ServiceRuns runs = service_runs_new(&services[4], cities[4]);
    ServiceQuery tried = {batch[4].model, runs.runs, .run_count = runs.count}, known = tried;
    assert_ok(evaluate_services(gpu.workers[0], 1, &tried, &error), &error);
    assert_ok(evaluate_services(NULL, 1, &known, &error), &error);
    assert_true(known.result.cost > 0);
    assert_close(tried.result.cost, known.result.cost, 1e-12 * known.result.cost);
    assert_close(tried.result.unserved, known.result.unserved, 1e-9);
    service_runs_free(&runs);
}

static uint64_t first_service_on(const Device *device, ServiceProblem *problem, double *bus_share) {
    LineGraph lines;
    assert_true(line_graph_open(&lines, problem, 30, &(Watch){0}, &device->workers[0]->host));
    StartSampling sampling = {device,
                              problem,
                              &lines,
                              .buses = 30,
                              .samples = 3,
                              .headway_rounds = 2,
                              .watch = &(Watch){0}};
    Network start = network_new(12, STOPS[3]);
    while (start.count < start.capacity)
        line_close(network_add(&start));
    assert_ok(sample_start(&sampling, &start, bus_share, &error), &error);
    uint64_t hash = network_hash(&start);
    network_free(&start);
    return hash;
}

static int batches;

static void count_and_evaluate(Queue *queue, const ServiceBatch *op) {
    batches++;
    cuda_backend(&error)->services->evaluate(queue, op);
}

/* Two rounds of headways and the audit are three batches. */
static void the_search_starts_from_the_same_service(void **state) {
    begin(false, false, ORDER_SHUFFLED);
    ServiceProblem problem;
    Service none = {0};
    Device cpu;
    assert_ok(service_problem_open(&problem, cities[3], &none, &none, &PLAIN_RULES, &error) &&
                  device_open(&cpu, &plain_backend, 1, &error),
              &error);
    double tried, known;
    static const struct ServiceKernels counting = {count_and_evaluate};
    static Backend spy;
    spy = *gpu.backend, spy.services = &counting;
    gpu.workers[0]->backend = &spy;
    assert_int_equal(first_service_on(&gpu, &problem, &tried),
                     first_service_on(&cpu, &problem, &known));
    assert_int_equal(batches, 3);
    assert_true(known > 0);
    assert_close(tried, known, 1e-3 * known);
    device_close(&cpu);
    service_problem_close(&problem);
}

static void running_out_of_memory_is_an_error(void **state) {
    begin(true, false, ORDER_FORWARD);
    harness_settings.memory_bytes = harness_bytes_in_use();
    ServiceScore score;
    assert_false(score_services(&gpu, 1, batch + 2, &score, &error));
    assert_contains(error.message, "ran out of memory");
    service_score_free(&score);
}

static void evaluate_without_loads(Queue *queue, const ServiceBatch *op) {
    ServiceBatch changed = *op;
    changed.loads = !op->exact;
    gpu.backend->services->evaluate(queue, &changed);
}

static void the_quick_check_notices_a_mistake(void **state) {
    begin(true, false, ORDER_FORWARD);
    assert_ok(services_agree(gpu.backend, choose_cpu(NULL, &error), &error), &error);
    Backend broken = *gpu.backend;
    broken.services = &(struct ServiceKernels){evaluate_without_loads};
    assert_false(services_agree(&broken, &plain_backend, &error));
    assert_contains(error.message, "disagree on services");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(exact_scores_match, end),
        cmocka_unit_test_teardown(ties_are_settled_alike, end),
        cmocka_unit_test_teardown(single_precision_is_near, end),
        cmocka_unit_test_teardown(the_cpu_gives_the_same_bits_on_any_threads, end),
        cmocka_unit_test_teardown(a_score_does_not_depend_on_its_batch, end),
        cmocka_unit_test_teardown(costs_need_no_loads, end),
        cmocka_unit_test_teardown(the_search_starts_from_the_same_service, end),
        cmocka_unit_test_teardown(running_out_of_memory_is_an_error, end),
        cmocka_unit_test_teardown(the_quick_check_notices_a_mistake, end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
