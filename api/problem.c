#include "api/problem.h"

#include <stdlib.h>
#include <string.h>

#include "base/inputs.h"
#include "base/memory.h"
#include "datasets/formats/limits.h"
#include "datasets/formats/route_file.h"

ProblemOptions problem_defaults(void) {
    return (ProblemOptions){.alpha = 0.5, .transfer_minutes = 5};
}

bool routes_load(Network *network, const char *path, const City *city, bool from_zero, Notes *notes,
                 Error *error) {
    NetworkList list;
    bool ok = networks_read(&list, path, city, (RouteForm){.from_zero = from_zero}, notes, error);
    *network = network_list_take_first(&list);
    return ok;
}

typedef struct {
    Problem *problem;
    CityInfo *info;
    const ProblemOptions *options;
    Purpose purpose;
    Notes *notes;
} Loading;

static bool load_fixed(const Loading *job, Error *error) {
    Problem *problem = job->problem;
    const char *given = job->options->fixed;
    if (given)
        return strcmp(given, "none") == 0 ||
               routes_load(&problem->fixed, given, problem->city, job->options->from_zero,
                           job->notes, error);
    if (!*job->info->fixed)
        return true;
    char *path = city_file(job->options->city, job->info->fixed);
    bool ok = routes_load(&problem->fixed, path, problem->city, false, job->notes, error);
    if (ok)
        notes_add(job->notes, "the lines of %s run as well; `fixed` none leaves them out", path);
    free(path);
    return ok;
}

/* A fault in the file is reported when a command is given it, and is no reason not to plan. */
uint64_t existing_hash(const City *city, const char *city_path, const CityInfo *info) {
    char *path = city_file(city_path, info->existing);
    Network existing = {0};
    bool read = *info->existing && routes_read(&existing, path, city, NULL, &(Error){0});
    uint64_t hash = read ? network_hash(&existing) : 0;
    network_free(&existing);
    free(path);
    return hash;
}

static bool prepare_to_plan(Problem *problem, Notes *notes, Error *error) {
    Limits *limits = &problem->limits;
    if (!limits->routes || !limits->min_stops || !limits->max_stops) {
        *limits = limits_with_defaults(*limits, problem->city);
        notes_add(notes,
                  "planning %d route%s of %d to %d stops by default; set these with `routes`, "
                  "`min_stops` and `max_stops`",
                  limits->routes, limits->routes == 1 ? "" : "s", limits->min_stops,
                  limits->max_stops);
    }
    return problem_check(problem, error);
}

/* They are part of the city, even where a job has no need to read them. */
static void note_city_files(const char *city, const CityInfo *info) {
    const char *names[] = {info->existing, info->fixed, info->service};
    for (int i = 0; i < COUNT_OF(names); i++) {
        char *path = city_file(city, names[i]);
        if (*names[i])
            inputs_note(path);
        free(path);
    }
}

static bool load(void *context, Error *error) {
    const Loading *job = context;
    Problem *problem = job->problem;
    problem->city = city_read(job->options->city, job->info, job->notes, error);
    if (!problem->city)
        return false;
    note_city_files(job->options->city, job->info);
    problem->limits = limits_or(job->options->limits, job->info->limits);
    if (job->purpose == FOR_SCORING)
        problem->existing = existing_hash(problem->city, job->options->city, job->info);
    return limits_check_order(problem->limits, error) && load_fixed(job, error) &&
           (job->purpose == FOR_SCORING || prepare_to_plan(problem, job->notes, error));
}

bool problem_load(Problem *problem, CityInfo *info, const ProblemOptions *options, Purpose purpose,
                  Notes *notes, Error *error) {
    *problem = (Problem){.alpha = options->alpha,
                         .transfer = to_ticks(options->transfer_minutes),
                         .transfer_weight = to_ticks(options->transfer_weight)};
    if (memory_guard(load, &(Loading){problem, info, options, purpose, notes}, error))
        return true;
    problem_unload(problem);
    return false;
}

void problem_unload(Problem *problem) {
    network_free(&problem->fixed);
    city_free((City *)problem->city);
    *problem = (Problem){0};
}
