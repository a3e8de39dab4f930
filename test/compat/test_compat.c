/* Replays a release's transcript on the files that it stored. Scripts may count on the exit status,
 * the files that are written, and each key of the JSON with its type. `record` made both. */
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "test/support/program.h"

#define RELEASE "test/compat/0.1.0"

enum { MAX_WORDS = 64 };

typedef struct {
    const char *line;
    bool same_figures;
} Command;

static void check_json(Command command, const char *key, const json_t *then, const json_t *now);

/* Lists may grow and shrink with the search, so unless the figures stay, the first stands for all.
 */
static void check_list(Command command, const char *key, const json_t *then, const json_t *now) {
    size_t count = json_array_size(then);
    if (command.same_figures && json_array_size(now) != count)
        fail_msg("%s: \"%s\" had %zu items and has %zu", command.line, key, count,
                 json_array_size(now));
    if (!command.same_figures)
        count = count && json_array_size(now);
    for (size_t i = 0; i < count; i++)
        check_json(command, key, json_array_get(then, i), json_array_get(now, i));
}

static void check_json(Command command, const char *key, const json_t *then, const json_t *now) {
    bool numbers = json_is_number(then) && json_is_number(now);
    bool booleans = json_is_boolean(then) && json_is_boolean(now);
    if (!now || (json_typeof(then) != json_typeof(now) && !booleans && !json_is_null(then) &&
                 !(numbers && json_is_real(then))))
        fail_msg("%s: \"%s\" is gone, or has another type", command.line, key);
    const char *name;
    const json_t *value;
    json_object_foreach((json_t *)then, name, value)
        check_json(command, name, value, json_object_get(now, name));
    if (json_is_array(then))
        check_list(command, key, then, now);
    if (!command.same_figures || strcmp(key, "seconds") == 0)
        return;
    double was = json_number_value(then), is = json_number_value(now);
    if (fabs(is - was) > 1e-6 * fabs(was) || json_is_true(then) != json_is_true(now))
        fail_msg("%s: \"%s\" was %s and is %s", command.line, key,
                 json_dumps(then, JSON_ENCODE_ANY), json_dumps(now, JSON_ENCODE_ANY));
}

static void check_output(Command command, const char *recorded, const char *printed) {
    json_t *then = json_loads(recorded, 0, NULL), *now = json_loads(printed, 0, NULL);
    assert_non_null(then);
    check_json(command, "the output", then, now);
    json_decref(then);
    json_decref(now);
}

static Run run_line(const char *line) {
    char *text = format_text("%s", line), *rest = text;
    const char *words[MAX_WORDS + 1] = {0};
    for (int i = 0; rest && i < MAX_WORDS; i++)
        words[i] = strsep(&rest, " ");
    Run run = program_wait(program_start(words, NULL));
    free(text);
    return run;
}

static void replay(Command command, int status, char *files, const char *json) {
    Run run = run_line(command.line);
    if (strstr(run.err, "needs GDAL")) {
        puts("skipped: import zones, as there is no GDAL");
        return;
    }
    if (run.status != status)
        fail_msg("%s: the status was %d and is %d: %s", command.line, status, run.status, run.err);
    assert_null(strstr(run.err, "has no flag"));
    for (const char *file; *(file = files ? strsep(&files, " ") : "");)
        if (!file_exists(file))
            fail_msg("%s: there is no %s", command.line, file);
    if (*json)
        check_output(command, json, run.out);
    if (strstr(command.line, "--resume")) /* and does not begin anew */
        assert_contains(run.err, "from step 2 of 4");
}

/* The commands that begin with the word that is the test's state. */
static void replay_commands(void **state) {
    const char *word = *state;
    char *text = format_text("%s", file_text("transcript.txt")), *rest = text;
    int count = 0;
    while (rest && *rest) {
        const char *line = strsep(&rest, "\n"), *status = strsep(&rest, "\n");
        char *files = strsep(&rest, "\n");
        const char *json = strsep(&rest, "\n");
        assert_non_null(json);
        Command command = {*line == '=' ? line + 2 : line, *line == '='};
        if (strncmp(command.line, word, strlen(word)) != 0)
            continue;
        replay(command, (int)strtol(status, NULL, 10), files, json);
        count++;
    }
    assert_true(count > 0);
    free(text);
}

/* Its figures are those of the network beside them. */
static void a_stored_front_still_scores_as_it_says(void **state) {
    char *text = format_text("%s", file_text("stored/front/front.csv")), *rest = text;
    assert_string_equal(strsep(&rest, "\n"), "mean_trip_time,total_route_time,routes_file");
    assert_true(rest && *rest);
    while (rest && *rest) {
        double trip = strtod(strsep(&rest, ","), NULL), route = strtod(strsep(&rest, ","), NULL);
        char *path = format_text("stored/front/%s", strsep(&rest, "\n"));
        Run run = RUN("score", "stored/grid", path, "--json");
        assert_status(run, 0);
        assert_close(json_figure(run.out, "mean_trip_time"), trip, 1e-4);
        assert_close(json_figure(run.out, "total_route_time"), route, 1e-4);
        free(path);
    }
    free(text);
}

static int enter_a_copy(void **state) {
    const char *copy = scratch_path("copy");
    assert_status(program_wait(command_start(ARGUMENTS("cp", "-r", RELEASE, copy), NULL)), 0);
    assert_status(
        program_wait(command_start(ARGUMENTS("cp", "-r", "test/compat/inputs", copy), NULL)), 0);
    return chdir(copy);
}

#define COMMANDS(word)                                                                             \
    { .name = (word), .test_func = replay_commands, .initial_state = (word) }

/* Training comes last, as it replaces the stored checkpoints. */
int main(void) {
    const struct CMUnitTest tests[] = {
        COMMANDS("--"),
        COMMANDS("help"),
        COMMANDS("nonsense"),
        COMMANDS("generate"),
        COMMANDS("import"),
        COMMANDS("score"),
        COMMANDS("plan"),
        COMMANDS("front"),
        COMMANDS("report"),
        COMMANDS("export"),
        cmocka_unit_test(a_stored_front_still_scores_as_it_says),
        COMMANDS("train"),
    };
    return cmocka_run_group_tests(tests, enter_a_copy, NULL);
}
