/* `inspect`, and --flatten, whose effect it measures. */
#include <jansson.h>
#include <string.h>

#include "base/file.h"
#include "test/support/program.h"

#define GRID "test/compat/0.1.0/stored/grid"
#define SAVINGS "test/compat/0.1.0/stored/best.safetensors"
#define COLLAPSED "checkpoints/seed3.safetensors"
#define INSPECT(checkpoint) "inspect", checkpoint, GRID, "--device", "cpu"

static const char *alive;
static json_t *parsed; /* holds each until the end */

static json_t *figures_of(Run run) {
    assert_status(run, 0);
    json_t *figures = json_loads(run.out, 0, NULL);
    assert_non_null(figures);
    json_array_append_new(parsed, figures);
    return figures;
}

static double number(const json_t *object, const char *key) {
    assert_true(json_is_number(json_object_get(object, key)));
    return json_number_value(json_object_get(object, key));
}

static int count_of(const char *text, const char *part) {
    int count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

static void a_collapsed_backbone_is_told_from_a_live_one(void **state) {
    json_t *dead = figures_of(RUN("inspect", COLLAPSED, "--samples", "2", "--json"));
    assert_true(json_is_true(json_object_get(dead, "collapsed")));
    assert_int_equal(json_array_size(json_object_get(dead, "layers")), 5);
    assert_close(number(json_array_get(json_object_get(dead, "layers"), 4), "attention_entropy"), 1,
                 1e-6);
    assert_close(number(json_object_get(dead, "flattened_cost"), "mean"),
                 number(json_object_get(dead, "cost"), "mean"), 1e-9);
    assert_close(number(json_object_get(dead, "recipe"), "policy_decay"), 8.4e-4, 1e-12);
    assert_close(number(json_object_get(dead, "config"), "width"), 64, 0);

    json_t *live = figures_of(RUN(INSPECT(alive), "--json"));
    assert_true(json_is_false(json_object_get(live, "collapsed")));
    assert_true(number(json_object_get(live, "flattened_cost"), "mean") !=
                number(json_object_get(live, "cost"), "mean"));
    assert_contains(RUN(INSPECT(COLLAPSED)).out, "Warning: the backbone has collapsed");
}

static void a_policy_without_a_backbone_gets_a_clear_answer(void **state) {
    json_t *figures = figures_of(RUN(INSPECT(SAVINGS), "--json"));
    assert_true(json_is_null(json_object_get(figures, "config")));
    assert_true(json_is_null(json_object_get(figures, "flattened_cost")));
    assert_close(number(figures, "weights"), 865, 0);
    assert_contains(RUN(INSPECT(SAVINGS)).out, "no attention layers");
    const char *out = scratch_path("savings.svg");
    assert_bad_input(RUN(INSPECT(SAVINGS), "--out", out, "--draw", "attention"),
                     "no attention layers to draw");
    assert_status(RUN(INSPECT(SAVINGS), "--out", out), 0);
    assert_contains(file_text(out), "Links that the policy uses");
    assert_contains(RUN(INSPECT("builtin"), "--json").out, "the built-in policy");
}

static void the_figures_do_not_depend_on_the_threads(void **state) {
    Run one = RUN(INSPECT(alive), "--json", "--threads", "1");
    assert_status(one, 0);
    assert_string_equal(one.out, RUN(INSPECT(alive), "--json", "--threads", "3").out);
    assert_string_not_equal(one.out, RUN(INSPECT(alive), "--json", "--seed", "1").out);
}

/* On a line of four stops with terminals at its ends, every route runs the whole way, and never up
 * the side street. One stop's name is markup. */
static void the_heat_map_counts_the_routes_on_each_link(void **state) {
    scratch_file("line/nodes.csv", "id,x,y,terminal,name\na,0,0,1,<b>&\nb,1,0,0,B\nc,2,0,0,C\n"
                                   "d,3,0,1,D\ne,2,1,0,E\n");
    scratch_file("line/links.csv", "from,to,travel_time\na,b,1\nb,c,1\nc,d,1\nc,e,1\n");
    scratch_file("line/demand.csv", "from,to,demand\na,d,5\nb,c,1\n");
    const char *out = scratch_path("line.svg");
    json_t *links =
        json_object_get(figures_of(RUN("inspect", alive, scratch_path("line"), "--routes", "3",
                                       "--max-stops", "5", "--json", "--out", out)),
                        "links");
    assert_int_equal(json_array_size(links), 4);
    for (size_t i = 0; i < 4; i++) {
        const json_t *link = json_array_get(links, i);
        bool side = strcmp(json_string_value(json_object_get(link, "to")), "e") == 0;
        assert_close(number(link, "probability"), side ? 0 : 1, 0);
        assert_close(number(link, "routes"), side ? 0 : 3, 0);
    }
    assert_contains(file_text(out), "<title>&#60;b&#62;&#38;</title>");
}

static void the_maps_are_those_that_were_asked_for(void **state) {
    const char *out = scratch_path("maps.svg");
    assert_status(RUN(INSPECT(alive), "--out", out), 0);
    assert_int_equal(count_of(file_text(out), "Attention in layer"), 2);
    assert_int_equal(count_of(file_text(out), "<circle"), 3 * 9);
    assert_null(strstr(file_text(out), "nan"));
    assert_status(RUN(INSPECT(alive), "--out", out, "--draw", "attention", "--layer", "1", "--head",
                      "2", "--stop", "5"),
                  0);
    assert_contains(file_text(out), "Attention in layer 1, head 2");
    assert_int_equal(count_of(file_text(out), "<circle"), 9);
    assert_int_equal(count_of(file_text(out), "Q"), 8); /* an arrow to each other stop */
    assert_status(RUN(INSPECT(COLLAPSED), "--out", out), 0);
    assert_int_equal(count_of(file_text(out), "Q"), 0);
}

static void bad_requests_are_refused(void **state) {
    const char *out = scratch_path("refused.svg");
    assert_bad_input(RUN("inspect"), "needs CHECKPOINT");
    assert_bad_input(RUN("inspect", "LICENSE"), "not a checkpoint");
    assert_bad_input(RUN("inspect", alive, "--out", out), "--out needs a city");
    assert_bad_input(RUN(INSPECT(alive), "--layer", "0"), "go with --out");
    assert_bad_input(RUN(INSPECT(alive), "--out", out, "--layer", "2"), "from 0 to 1");
    assert_bad_input(RUN(INSPECT(alive), "--out", out, "--head", "4"), "from 0 to 3");
    assert_bad_input(RUN(INSPECT(alive), "--out", out, "--stop", "10"), "no stop with the id '10'");
    assert_bad_input(RUN(INSPECT(alive), "--out", alive), alive);
    assert_false(file_exists(out));
}

static void flattening_changes_a_plan_only_if_the_backbone_is_alive(void **state) {
#define PLAN(checkpoint)                                                                           \
    "plan", GRID, "--method", "lc", "--samples", "1", "--routes", "30", "--json", "--checkpoint",  \
        checkpoint
    Run flat = RUN(PLAN(alive), "--flatten");
    assert_close(json_figure(flat.out, "flattened"), 1, 0);
    assert_true(json_figure(flat.out, "cost") != json_figure(RUN(PLAN(alive)).out, "cost"));
    assert_close(json_figure(RUN(PLAN(COLLAPSED), "--flatten").out, "cost"),
                 json_figure(RUN(PLAN(COLLAPSED)).out, "cost"), 0);
    const char *commands[] = {"plan", "front", "redesign"}, *town = scratch_path("town");
    assert_status(RUN("import", "gtfs", "test/compat/inputs/feed", "--out", town), 0);
    for (int i = 0; i < COUNT_OF(commands); i++) {
#define SEARCH                                                                                     \
    commands[i], town, "--flatten", "--iterations", "1", "--out", scratch_path(commands[i])
        assert_bad_input(RUN(SEARCH, "--checkpoint", SAVINGS), "--flatten would change nothing");
        assert_bad_input(RUN(SEARCH, "--method", "anneal"), "--flatten needs a policy");
        assert_close(
            json_figure(RUN(SEARCH, "--checkpoint", "checkpoints/best0.safetensors", "--json").out,
                        "flattened"),
            1, 0);
    }
    assert_bad_input(RUN("redesign", town, "--flatten"), "auto uses no policy in this search");
}

static int train_a_live_policy(void **state) {
    alive = scratch_path("alive.safetensors");
    return RUN("train", "--cities", "10", "--stops", "9", "--epochs", "1", "--layers", "2",
               "--residual", "yes", "--norm", "yes", "--lr", "0.05", "--device", "cpu", "--out",
               alive)
        .status;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_collapsed_backbone_is_told_from_a_live_one),
        cmocka_unit_test(a_policy_without_a_backbone_gets_a_clear_answer),
        cmocka_unit_test(the_figures_do_not_depend_on_the_threads),
        cmocka_unit_test(the_heat_map_counts_the_routes_on_each_link),
        cmocka_unit_test(the_maps_are_those_that_were_asked_for),
        cmocka_unit_test(bad_requests_are_refused),
        cmocka_unit_test(flattening_changes_a_plan_only_if_the_backbone_is_alive),
    };
    parsed = json_array();
    int failed = cmocka_run_group_tests(tests, train_a_live_policy, NULL);
    json_decref(parsed);
    return failed;
}
