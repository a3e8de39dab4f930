#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "kernels/backend.h"
#include "test/support/program.h"

#define QUICK "--samples", "3", "--iterations", "3", "--device", "cpu"

static const char *town(void) {
    const char *path = scratch_path("town");
    if (!file_exists(path))
        assert_status(RUN("generate", "--kind", "mst", "--stops", "20", "--out", path), 0);
    return path;
}

/* Stops a to e in a row, of which c is no terminal. */
static const char *lane(void) {
    scratch_file("lane/nodes.csv", "id,terminal\na,1\nb,1\nc,0\nd,1\ne,1\n");
    scratch_file("lane/links.csv", "from,to,travel_time\na,b,2\nb,c,3\nc,d,4\nd,e,5\n");
    scratch_file("lane/demand.csv", "from,to,demand\na,e,10\n");
    return scratch_path("lane");
}

static void each_method_writes_a_network_that_scores_the_same(void **state) {
    const char *methods[] = {"auto", "anneal", "lc", "ea", "nea", "pcea"};
    const char *keys[] = {
        "mean_trip_time", "total_route_time", "d0", "d1", "d2", "dun", "unconnected_pairs",
        "cost",           "feasible"};
    for (int i = 0; i < COUNT_OF(methods); i++) {
        Run plan = RUN("plan", town(), QUICK, "--method", methods[i], "--seed", "7", "--json",
                       "--out", scratch_path("new/plan"));
        assert_status(plan, 0);
        Run score = RUN("score", town(), scratch_path("new/plan/routes.txt"), "--json");
        const char *written = file_text(scratch_path("new/plan/metrics.json"));
        for (int k = 0; k < COUNT_OF(keys); k++) {
            assert_close(json_figure(plan.out, keys[k]), json_figure(score.out, keys[k]), 0);
            assert_close(json_figure(written, keys[k]), json_figure(score.out, keys[k]), 0);
        }
        assert_close(json_figure(written, "seed"), 7, 0);
        assert_true(json_figure(written, "seconds") > 0);
        assert_contains(written, "\"device\": \"cpu\"");
        assert_contains(strstr(written, "\"method\""), methods[i]);
    }
}

static void the_only_good_network_is_found_and_printed(void **state) {
    Run run = RUN("plan", lane(), QUICK, "--routes", "1", "--max-stops", "5");
    assert_status(run, 0);
    assert_true(strstr(run.out, "14.0 min  a-b-c-d-e") || strstr(run.out, "14.0 min  e-d-c-b-a"));
}

static void fixed_routes_carry_riders_without_counting(void **state) {
    Run run = RUN("plan", lane(), QUICK, "--routes", "1", "--max-stops", "2", "--json", "--fixed",
                  scratch_file("metro.txt", "a-b-c-d\n"));
    assert_status(run, 0);
    assert_close(json_figure(run.out, "total_route_time"), 5, 0);
    assert_close(json_figure(run.out, "mean_trip_time"), 19, 1e-9);
}

static void a_search_begins_from_the_given_routes(void **state) {
    const char *start = scratch_file("start.txt", "a-b-c-d-e\na-b-c-d\n");
    Run run = RUN("plan", lane(), QUICK, "--routes", "2", "--max-stops", "5", "--alpha", "0",
                  "--json", "--start", start);
    assert_status(run, 0);
    assert_close(json_figure(run.out, "initial_cost"), 23.0 / 14, 1e-9);
    assert_true(json_figure(run.out, "total_route_time") < 23);
    run = RUN("plan", lane(), QUICK, "--routes", "3", "--max-stops", "4", "--start", start);
    assert_status(run, 0); /* it was a route short, and another was too long */
}

static void an_infeasible_result_is_still_given(void **state) {
    Run run = RUN("plan", lane(), QUICK, "--routes", "1", "--max-stops", "4", "--json");
    assert_status(run, 3);
    assert_close(json_figure(run.out, "unconnected_pairs"), 1, 0);
}

static void ctrl_c_writes_the_best_network_so_far(void **state) {
    Run run = START("plan", town(), "--iterations", "1000000000", "--out", scratch_path("stopped"));
    program_await_message(run, "planning 10 routes");
    assert_status(program_signal(run, SIGINT), 0);
    assert_close(json_figure(file_text(scratch_path("stopped/metrics.json")), "interrupted"), 1, 0);
    assert_status(RUN("score", town(), scratch_path("stopped/routes.txt")), 0);
}

static void a_time_limit_ends_an_endless_search(void **state) {
    Run run = RUN("plan", town(), "--iterations", "1000000000", "--time-limit", "0.2", "--json");
    assert_status(run, 0);
    assert_close(json_figure(run.out, "interrupted"), 0, 0);
}

static void bad_checkpoints_are_bad_input(void **state) {
    Error error;
    size_t size;
    char *bytes = file_read("checkpoints/seed3.safetensors", 1 << 24, &size, &error);
    assert_ok(bytes && file_write(scratch_path("short"), bytes, size - 1000, &error), &error);
    free(bytes);
    assert_bad_input(RUN("plan", town(), "--checkpoint", scratch_path("short")),
                     "short: the checkpoint is truncated: 1000 bytes");
    assert_bad_input(RUN("plan", town(), "--checkpoint", "LICENSE"), "LICENSE: not a checkpoint");
    assert_bad_input(RUN("plan", town(), "--checkpoint", scratch_path("absent")),
                     "absent: cannot read");
}

static void impossible_requests_are_bad_input(void **state) {
    assert_bad_input(RUN("plan", town(), "--routes", "2", "--max-stops", "5"),
                     "cannot connect all stops");
    assert_bad_input(RUN("plan", town(), "--min-stops", "21", "--max-stops", "30"),
                     "--min-stops 21");
    assert_bad_input(RUN("plan", town(), "--method", "ea", "--neural-only"),
                     "goes with --method nea");
    assert_bad_input(RUN("plan", town(), "--out", "LICENSE/plan"), "cannot write");
    assert_bad_input(RUN("plan", lane(), "--start", scratch_file("bad.txt", "a-b\na-b-c\n")),
                     "bad.txt: route 2 ends at a stop that is not a terminal");
    assert_bad_input(
        RUN("plan", lane(), "--routes", "1", "--start", scratch_file("two.txt", "a-b\nd-e\n")),
        "two.txt: has 2 routes");
}

static void asking_for_a_gpu_uses_one_or_says_why_not(void **state) {
    Error reason;
    Run run =
        RUN("plan", town(), "--samples", "2", "--iterations", "1", "--device", "cuda", "--json");
    if (cuda_backend(&reason)) {
        assert_contains(run.out, "\"device\": \"cuda\"");
    } else {
        assert_status(run, 1);
        assert_contains(run.err, reason.message);
        assert_string_equal(run.out, "");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_method_writes_a_network_that_scores_the_same),
        cmocka_unit_test(the_only_good_network_is_found_and_printed),
        cmocka_unit_test(fixed_routes_carry_riders_without_counting),
        cmocka_unit_test(a_search_begins_from_the_given_routes),
        cmocka_unit_test(an_infeasible_result_is_still_given),
        cmocka_unit_test(ctrl_c_writes_the_best_network_so_far),
        cmocka_unit_test(a_time_limit_ends_an_endless_search),
        cmocka_unit_test(bad_checkpoints_are_bad_input),
        cmocka_unit_test(impossible_requests_are_bad_input),
        cmocka_unit_test(asking_for_a_gpu_uses_one_or_says_why_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
