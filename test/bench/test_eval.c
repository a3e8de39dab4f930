/* The program behind `make eval` must give the costs that `routeloom plan` does. */
#include <stdlib.h>
#include <string.h>

#include "test/support/program.h"

#define GRID "test/compat/0.1.0/stored/grid"
#define SAVINGS "test/compat/0.1.0/stored/best.safetensors"

static char program[4096];

#define EVAL(city, methods, ...)                                                                   \
    program_wait(command_start(ARGUMENTS(program, "eval", scratch_path("ledgers"), "cpu", "1 2",   \
                                         city, methods, "0.3", "0.02", __VA_ARGS__),               \
                               NULL))

static void skip_if_emulated(void) {
    const char *emulator = getenv("EMULATOR");
    if (emulator && *emulator)
        skip();
}

static double planned_cost(const char *city, const char *checkpoint, const char *flag) {
    double sum = 0;
    for (int seed = 1; seed <= 2; seed++)
        sum += json_figure(RUN("plan", city, "--method", "lc", "--alpha", "0.3", "--seed",
                               seed == 1 ? "1" : "2", "--device", "cpu", "--json", "--checkpoint",
                               checkpoint, flag)
                               .out,
                           "cost");
    return sum / 2;
}

/* From the table of means. */
static double cost_in(Run run, const char *method, int column) {
    assert_status(run, 0);
    const char *at = strstr(strstr(run.out, "Mean costs"), method);
    for (int i = 0; i <= column; i++)
        at = strchr(at, '|') + 1;
    return strtod(at, NULL);
}

static void policies_stand_side_by_side_and_are_run_once(void **state) {
    skip_if_emulated();
    const char *alive = scratch_path("alive");
    assert_status(RUN("train", "--cities", "10", "--stops", "9", "--epochs", "1", "--layers", "1",
                      "--residual", "yes", "--norm", "yes", "--out", alive),
                  0);
    char *flat = format_text("flat:%s", alive);
    Run run = EVAL(GRID, "lc,anneal", "builtin", alive, flat);
    assert_close(cost_in(run, "LC-100", 0), planned_cost(GRID, "builtin", "--json"), 6e-5);
    assert_close(cost_in(run, "LC-100", 1), planned_cost(GRID, alive, "--json"), 6e-5);
    assert_close(cost_in(run, "LC-100", 2), planned_cost(GRID, alive, "--flatten"), 6e-5);
    assert_true(cost_in(run, "anneal", 0) > 0);
    Run again = EVAL(GRID, "lc,anneal", "builtin", alive, flat);
    assert_string_equal(again.out, run.out);
    assert_string_equal(again.err, "");
    free(flat);
}

static void a_city_that_has_changed_is_run_again(void **state) {
    skip_if_emulated();
    const char *kinds[] = {"4grid", "mst"}, *town = scratch_path("town");
    for (int i = 0; i < COUNT_OF(kinds); i++) {
        assert_status(RUN("generate", "--kind", kinds[i], "--stops", "9", "--out", town), 0);
        assert_close(cost_in(EVAL(town, "lc", SAVINGS), "LC-100", 0),
                     planned_cost(town, SAVINGS, "--json"), 6e-5);
    }
}

static void faults_are_found_before_any_run(void **state) {
    skip_if_emulated();
    assert_bad_input(EVAL(GRID, "lc best", SAVINGS), "not 'best'");
    assert_bad_input(EVAL("nowhere", "lc", SAVINGS), "nowhere");
    Run run = EVAL(GRID, "lc", SAVINGS, ("flat:" SAVINGS));
    assert_bad_input(run, "would change nothing");
    assert_null(strstr(run.err, "seed 1"));
}

int main(void) {
    const char *routeloom = getenv("ROUTELOOM"),
               *slash = routeloom ? strrchr(routeloom, '/') : NULL;
    if (slash)
        snprintf(program, sizeof program, "%.*s/bench/paper", (int)(slash - routeloom), routeloom);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(policies_stand_side_by_side_and_are_run_once),
        cmocka_unit_test(a_city_that_has_changed_is_run_again),
        cmocka_unit_test(faults_are_found_before_any_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
