#include "cli/problem_flags.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "datasets/formats/city_files.h"
#include "datasets/formats/limits.h"
#include "datasets/formats/route_file.h"

void add_limit_flags(Flags *flags, Limits *limits) {
    ADD_FLAGS(flags,
              {"--routes", "S", .integer = &limits->routes, .least = 1, .most = MAX_ROUTES,
               .help = "how many routes the network has"},
              {"--min-stops", "A", .integer = &limits->min_stops, .least = 2,
               .most = MAX_CITY_STOPS, .help = "the fewest stops on a route"},
              {"--max-stops", "B", .integer = &limits->max_stops, .least = 2,
               .most = MAX_CITY_STOPS, .help = "the most stops on a route"});
}

void add_city_flags(Flags *flags, ProblemFlags *values) {
    ADD_FLAGS(flags, {"CITY", .text = &values->city,
                      .help = "a folder with nodes, links and demand files. Limits that no flag "
                              "gives come from its city.json, or from the literature if it has "
                              "a benchmark's name"});
    add_limit_flags(flags, &values->limits);
    ADD_FLAGS(flags,
              {"--transfer-penalty", "MINUTES", .real = &values->transfer_minutes,
               .most = MAX_TRANSFER_MINUTES, .fallback = "5", .help = "what a transfer costs"},
              {"--fixed", "ROUTES", .text = &values->fixed,
               .help = "lines that stay as they are and count towards no limit, or none (default: "
                       "those that city.json names)"},
              {"--from-zero", .on = &values->from_zero,
               .help = "the route files given count stops from 0, and the city from 1"});
}

void add_problem_flags(Flags *flags, ProblemFlags *values) {
    add_city_flags(flags, values);
    ADD_FLAGS(flags,
              {"--alpha", "X", .real = &values->alpha, .most = 1, .fallback = "0.5",
               .help = "1 is the passenger's view, 0 the operator's"},
              {"--transfer-weight", "MINUTES", .real = &values->transfer_weight,
               .most = MAX_TRANSFER_MINUTES, .fallback = "0",
               .help = "what a transfer adds to the cost beyond its penalty, but to no trip time"});
}

void print_notes(Notes *notes) {
    for (int i = 0; i < notes->count; i++)
        fprintf(stderr, "note: %s\n", notes->lines[i]);
    notes_free(notes);
}

bool load_given_routes(Network *network, const char *path, const City *city,
                       const ProblemFlags *values, Error *error) {
    Notes notes = {0};
    NetworkList list;
    RouteForm form = {.from_zero = values->from_zero};
    bool ok = networks_read(&list, path, city, form, &notes, error);
    print_notes(&notes);
    *network = network_list_take_first(&list);
    return ok;
}

bool load_routes(Network *network, const char *path, const City *city, Error *error) {
    return load_given_routes(network, path, city, &(ProblemFlags){0}, error);
}

/* For a city in Mumford's layout that is named by its prefix, the file is beside that. */
static char *city_file(const char *city, const char *name) {
    const char *slash = strrchr(city, '/');
    if (file_exists(city))
        return format_text("%s%s%s", city, slash && !slash[1] ? "" : "/", name);
    return format_text("%.*s%s", slash ? (int)(slash + 1 - city) : 0, city, name);
}

static bool load_fixed(Problem *problem, const ProblemFlags *values, const CityInfo *info,
                       Error *error) {
    if (values->fixed)
        return strcmp(values->fixed, "none") == 0 ||
               load_given_routes(&problem->fixed, values->fixed, problem->city, values, error);
    if (!*info->fixed)
        return true;
    char *path = city_file(values->city, info->fixed);
    bool ok = load_routes(&problem->fixed, path, problem->city, error);
    if (ok)
        fprintf(stderr, "note: the lines of %s run as well; --fixed none leaves them out\n", path);
    free(path);
    return ok;
}

/* A fault in the file is reported when a command is given it, and is no reason not to plan. */
static void recognise_existing(Problem *problem, const char *city, const CityInfo *info) {
    char *path = city_file(city, info->existing);
    Network existing = {0};
    if (*info->existing && routes_read(&existing, path, problem->city, NULL, &(Error){0}))
        problem->existing = network_hash(&existing);
    network_free(&existing);
    free(path);
}

static bool prepare_to_plan(Problem *problem, Error *error) {
    Limits *limits = &problem->limits;
    if (!limits->routes || !limits->min_stops || !limits->max_stops) {
        *limits = limits_with_defaults(*limits, problem->city);
        fprintf(stderr,
                "note: planning %d route%s of %d to %d stops by default; set these with --routes, "
                "--min-stops and --max-stops\n",
                limits->routes, limits->routes == 1 ? "" : "s", limits->min_stops,
                limits->max_stops);
    }
    return problem_check(problem, error);
}

bool load_problem(Problem *problem, const ProblemFlags *values, Purpose purpose, Error *error) {
    Notes notes = {0};
    CityInfo info;
    *problem = (Problem){.city = city_read(values->city, &info, &notes, error),
                         .alpha = values->alpha,
                         .transfer = to_ticks(values->transfer_minutes),
                         .transfer_weight = to_ticks(values->transfer_weight)};
    print_notes(&notes);
    if (!problem->city)
        return false;
    problem->limits = limits_or(values->limits, info.limits);
    if (purpose == FOR_SCORING)
        recognise_existing(problem, values->city, &info);
    if (limits_check_order(problem->limits, error) && load_fixed(problem, values, &info, error) &&
        (purpose == FOR_SCORING || prepare_to_plan(problem, error)))
        return true;
    unload_problem(problem);
    return false;
}

void unload_problem(Problem *problem) {
    network_free(&problem->fixed);
    city_free((City *)problem->city);
    *problem = (Problem){0};
}
