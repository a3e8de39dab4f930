#include "test/support/planning.h"

#include "datasets/synthetic/generate.h"
#include "transit/eval/score.h"

Device test_device(const Backend *backend, int threads) {
    Error error;
    Device device;
    assert_ok(device_open(&device, backend ? backend : choose_cpu(NULL, &error), threads, &error),
              &error);
    return device;
}

static Policy loaded(const Device *device, const char *path) {
    Error error;
    Policy policy;
    assert_ok(policy_load(&policy, device->workers[0], path, &error), &error);
    return policy;
}

Policy test_policy(const Device *device) {
    return loaded(device, NULL);
}

Policy paper_policy(const Device *device) {
    return loaded(device, "checkpoints/seed3.safetensors");
}

Policy savings_policy(const Device *device) {
    return loaded(device, "checkpoints/savings0.safetensors");
}

Problem test_problem(int stops, Limits limits, uint64_t seed) {
    Error error;
    City *city = generate_city((CityKind)(seed % CITY_KINDS), stops, (Rng){.seed = seed}, &error);
    assert_ok(city, &error);
    return (Problem){.city = city, .limits = limits, .alpha = 0.5, .transfer = to_ticks(5)};
}

void test_problem_free(Problem *problem) {
    city_free((City *)problem->city);
    network_free(&problem->fixed);
}

PlanSettings quick_settings(Method method) {
    return (PlanSettings){.method = method,
                          .seed = 1,
                          .samples = 4,
                          .population = 6,
                          .iterations = 8,
                          .mutations = 4};
}

Plan test_plan(const Device *device, const Problem *problem, PlanSettings settings) {
    Error error;
    Plan plan;
    Policy policy = test_policy(device);
    assert_ok(plan_network(device, problem, &policy, settings, &(Watch){0}, &plan, &error), &error);
    return plan;
}

void assert_legal_routes(const Problem *problem, const Network *network) {
    Score score = score_network(problem, network);
    assert_int_equal(score.routes_outside_limit, 0);
    assert_int_equal(score.routes_repeating_a_stop, 0);
    assert_int_equal(score.ends_not_terminal, 0);
    assert_int_equal(score.hops_without_link, 0);
    for (int r = 0; r < network->count; r++)
        assert_in_range(network->routes[r].length, 2, problem->limits.max_stops);
}

void assert_same_routes(const Network *a, const Network *b) {
    assert_int_equal(a->count, b->count);
    for (int r = 0; r < a->count; r++) {
        assert_int_equal(a->routes[r].length, b->routes[r].length);
        assert_memory_equal(a->routes[r].stops, b->routes[r].stops,
                            (size_t)a->routes[r].length * sizeof(Stop));
    }
}
