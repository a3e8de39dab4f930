#include "cli/commands.h"
#include "cli/metrics.h"
#include "cli/problem_flags.h"
#include "cli/score_list.h"

static Status report(const Problem *problem, const Network *network, bool json) {
    Score score = score_network(problem, network);
    if (json) {
        json_t *object = score_to_json(problem, network, &score);
        print_json(object);
        json_decref(object);
    } else {
        print_score(problem, network, &score);
    }
    return score.feasible ? STATUS_DONE : STATUS_INFEASIBLE;
}

Status run_score(Flags *flags, Error *error) {
    ProblemFlags values = {0};
    const char *path = NULL;
    bool json = false;
    add_problem_flags(flags, &values);
    ADD_FLAGS(flags,
              {"ROUTES", .text = &path,
               .help = "a file with one route a line, such as 1-2-5. A file of several networks, "
                       "each below its count, gets a row for each"},
              {"--json", .on = &json, .help = "print the figures as one JSON object"});
    Problem problem;
    if (!flags_parse(flags, error) || !load_problem(&problem, &values, FOR_SCORING, error))
        return status_of(error);

    /* Whoever gives limits wants them checked, even on today's network. */
    if (values.limits.routes || values.limits.min_stops || values.limits.max_stops)
        problem.existing = 0;
    NetworkList list;
    Notes notes = {0};
    RouteForm form = {.from_zero = values.from_zero, .many = true};
    bool ok = networks_read(&list, path, problem.city, form, &notes, error);
    print_notes(&notes);
    Status status = !ok               ? status_of(error)
                    : list.count == 1 ? report(&problem, &list.items[0].network, json)
                                      : report_list(&problem, &list, json);
    network_list_free(&list);
    unload_problem(&problem);
    return status;
}
