#include "cli/search_flags.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/ranks.h"

const char *const METHOD_NAMES[] = {[METHOD_LC] = "lc",
                                    [METHOD_EA] = "ea",
                                    [METHOD_NEA] = "nea",
                                    [METHOD_PCEA] = "pcea",
                                    [METHOD_ANNEAL] = "anneal",
                                    [METHOD_AUTO] = "auto",
                                    NULL};

/* Scoring the result and writing its report must fit the time limit too. */
static const double FINISHING_SECONDS_A_PAIR = 4e-7, MOST_FINISHING_SHARE = 0.25;

void add_search_flags(Flags *flags, Search *search) {
    PlanSettings *settings = &search->settings;
    ADD_FLAGS(
        flags, {"--json", .on = &search->json, .help = "print the result as one JSON object"},
        {"--time-limit", "SECONDS", .real = &search->time_limit, .least = 0.001, .most = 1e9,
         .help = "for the whole command; auto and anneal choose one from the city's size"},
        {"--iterations", "IT", .integer = &settings->iterations, .least = 1, .most = 1e9,
         .help = "sweeps over the routes when annealing, which makes a run repeatable; else "
                 "selections (default 400, or as many as fit --time-limit)"},
        {"--population", "B", .integer = &settings->population, .least = 1, .most = 1000,
         .help = "annealing chains (one a thread at most, unless with --iterations, when the "
                 "default is 4); else networks "
                 "that evolve (default 10)"},
        {"--start", "ROUTES", .text = &search->start_path, .help = "begin from these routes"},
        {"--allow-duplicates", .on = &settings->allow_duplicates,
         .help = "annealing may give the same route twice, as the paper's methods always may"},
        {"--checkpoint", "FILE", .text = &search->checkpoint,
         .help = "a policy other than the built-in one; auto then uses it on large cities too"},
        {"--batch-size", "N", .integer = &settings->batch_size, .least = 1, .most = 4096,
         .help = "networks that advance together; lower it if a GPU runs out of memory"});
    add_device_flags(flags, &search->device_flags);
}

char *search_path(const Search *search, const char *name) {
    return format_text("%s/%s", search->out, name);
}

char *search_title(const Search *search, const char *aim) {
    return format_text("Routeloom %s, %s, seed %" PRIu64, METHOD_NAMES[search->settings.method],
                       aim, search->settings.seed);
}

static void fill_defaults(Search *search, double patience) {
    PlanSettings *settings = &search->settings, usual = default_settings(settings->method);
    settings->seed = search->device_flags.seed;
    settings->start = search->start_path ? &search->start : NULL;
    settings->samples = settings->samples ? settings->samples : usual.samples;
    settings->population = settings->population ? settings->population : usual.population;
    settings->mutations = settings->mutations ? settings->mutations : usual.mutations;
    if (settings->iterations || search->time_limit > 0)
        return;
    settings->iterations = usual.iterations;
    if (method_anneals(settings->method)) {
        search->time_limit = patience * suitable_seconds(search->problem.city);
        fprintf(stderr, "note: searching for %g seconds by default; set this with --time-limit\n",
                search->time_limit);
    }
}

static bool check_outputs(const Search *search, const char *const *outputs, Error *error) {
    bool ok = !search->out || *search->out || fail_input(error, "--out needs a folder's name");
    for (; ok && search->out && *outputs; outputs++) {
        char *path = search_path(search, *outputs);
        ok = file_check_writable(path, error);
        free(path);
    }
    return ok;
}

static double deadline_of(const Search *search) {
    double pairs = pow(search->problem.city->stops, 2);
    double finishing =
        fmin(FINISHING_SECONDS_A_PAIR * pairs, MOST_FINISHING_SHARE * search->time_limit);
    return search->time_limit > 0 ? search->began + search->time_limit - finishing : 0;
}

bool search_open(Search *search, const char *const *outputs, double patience, Error *error) {
    Problem *problem = &search->problem;
    Method method = search->settings.method;
    const char *start = search->start_path;
    search->out = rank_speaks() ? search->out : NULL;
    if (!load_problem(problem, &search->problem_flags, FOR_PLANNING, error) ||
        (start &&
         !(load_given_routes(&search->start, start, problem->city, &search->problem_flags, error) &&
           check_start(problem, &search->start, start, error))) ||
        !check_caps(problem, &search->settings, error) ||
        !open_device(&search->device, &search->device_flags, error) ||
        ((method_needs_policy(method) || search->checkpoint) &&
         !policy_load(&search->policy, search->device.workers[0], search->checkpoint, error)) ||
        !check_outputs(search, outputs, error))
        return false;
    fill_defaults(search, patience);
    progress_start(&search->bar, deadline_of(search));
    if (!ranks_wait(error)) /* so that from this message on, a signal finds them all ready */
        return false;
    char *where = describe_device(&search->device);
    fprintf(stderr, "planning %d route%s of %d to %d stops over %d stops (%s, %s)\n",
            problem->limits.routes, problem->limits.routes == 1 ? "" : "s",
            problem->limits.min_stops, problem->limits.max_stops, problem->city->stops,
            METHOD_NAMES[method], where);
    free(where);
    return true;
}

/* On a large city the built-in policy is not worth its time and memory: docs/results.md. */
const Policy *search_policy(const Search *search) {
    bool idle = search->settings.method == METHOD_AUTO && !search->checkpoint &&
                search->problem.city->stops > LARGE_CITY;
    return idle ? NULL : &search->policy;
}

void search_close(Search *search) {
    device_close(&search->device);
    network_free(&search->start);
    unload_problem(&search->problem);
}

void search_describe(const Search *search, long tried, json_t *object) {
    json_object_update_new(
        object,
        json_pack("{s:i, s:f, s:I, s:s, s:s, s:I, s:b}", "ranks", ranks().count, "seconds",
                  clock_seconds() - search->began, "seed", (json_int_t)search->settings.seed,
                  "method", METHOD_NAMES[search->settings.method], "device",
                  search->device.backend->device, "networks_tried", (json_int_t)tried,
                  "interrupted", watch_interrupted(&search->bar.watch)));
}
