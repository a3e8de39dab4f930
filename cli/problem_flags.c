#include "cli/problem_flags.h"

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
    *values = problem_defaults();
    ADD_FLAGS(flags, {"CITY", .text = &values->city,
                      .help = "a folder with nodes, links and demand files. Limits that no flag "
                              "gives come from its city.json, or from the literature if it has "
                              "a benchmark's name"});
    add_limit_flags(flags, &values->limits);
    ADD_FLAGS(flags,
              {"--transfer-penalty", "MINUTES", .real = &values->transfer_minutes,
               .most = MAX_TRANSFER_MINUTES, .preset = true, .help = "what a transfer costs"},
              {"--fixed", "ROUTES", .text = &values->fixed,
               .help = "lines that stay as they are and count towards no limit, or none (default: "
                       "those that city.json names)"},
              {"--from-zero", .on = &values->from_zero,
               .help = "the route files given count stops from 0, and the city from 1"});
}

void add_problem_flags(Flags *flags, ProblemFlags *values) {
    add_city_flags(flags, values);
    ADD_FLAGS(flags,
              {"--alpha", "X", .real = &values->alpha, .most = 1, .preset = true,
               .help = "1 is the passenger's view, 0 the operator's"},
              {"--transfer-weight", "MINUTES", .real = &values->transfer_weight,
               .most = MAX_TRANSFER_MINUTES, .preset = true,
               .help = "what a transfer adds to the cost beyond its penalty, but to no trip time"});
}

bool load_given_routes(Network *network, const char *path, const City *city,
                       const ProblemFlags *values, Error *error) {
    Notes notes = {0};
    bool ok = routes_load(network, path, city, values->from_zero, &notes, error);
    print_notes(&notes);
    return ok;
}

bool load_problem_with_info(Problem *problem, CityInfo *info, const ProblemFlags *values,
                            Purpose purpose, Error *error) {
    Notes notes = {0};
    bool ok = problem_load(problem, info, values, purpose, &notes, error);
    print_notes(&notes);
    return ok;
}

bool load_problem(Problem *problem, const ProblemFlags *values, Purpose purpose, Error *error) {
    return load_problem_with_info(problem, &(CityInfo){0}, values, purpose, error);
}

void unload_problem(Problem *problem) {
    problem_unload(problem);
}
