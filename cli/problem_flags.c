#include "cli/problem_flags.h"

#include <stdio.h>

#include "datasets/city_files.h"
#include "datasets/limits.h"
#include "datasets/route_file.h"

void add_limit_flags(Flags *flags, Limits *limits) {
    ADD_FLAGS(flags,
              {"--routes", "S", .integer = &limits->routes, .least = 1, .most = MAX_ROUTES,
               .help = "how many routes the network has"},
              {"--min-stops", "A", .integer = &limits->min_stops, .least = 2,
               .most = MAX_CITY_STOPS, .help = "the fewest stops on a route"},
              {"--max-stops", "B", .integer = &limits->max_stops, .least = 2,
               .most = MAX_CITY_STOPS, .help = "the most stops on a route"});
}

void add_problem_flags(Flags *flags, ProblemFlags *values) {
    ADD_FLAGS(flags, {"CITY", .text = &values->city,
                      .help = "a folder with nodes, links and demand files. Limits that no flag "
                              "gives come from its city.json, or from the literature if it has "
                              "a benchmark's name"});
    add_limit_flags(flags, &values->limits);
    ADD_FLAGS(flags,
              {"--alpha", "X", .real = &values->alpha, .most = 1, .fallback = "0.5",
               .help = "1 is the passenger's view, 0 the operator's"},
              {"--transfer-penalty", "MINUTES", .real = &values->transfer_minutes,
               .most = MAX_TRANSFER_MINUTES, .fallback = "5", .help = "what a transfer costs"},
              {"--fixed", "ROUTES", .text = &values->fixed,
               .help = "lines that stay as they are and count towards no limit"});
}

static void print_and_free(Notes *notes) {
    for (int i = 0; i < notes->count; i++)
        fprintf(stderr, "note: %s\n", notes->lines[i]);
    notes_free(notes);
}

bool load_routes(Network *network, const char *path, const City *city, Error *error) {
    Notes notes = {0};
    bool ok = routes_read(network, path, city, &notes, error);
    print_and_free(&notes);
    return ok;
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
                         .transfer = to_ticks(values->transfer_minutes)};
    print_and_free(&notes);
    if (!problem->city)
        return false;
    problem->limits = limits_or(values->limits, info.limits);
    if (limits_check_order(problem->limits, error) &&
        (!values->fixed || load_routes(&problem->fixed, values->fixed, problem->city, error)) &&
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
