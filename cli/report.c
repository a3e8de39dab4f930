#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/metrics.h"
#include "cli/problem_flags.h"
#include "cli/service_flags.h"
#include "cli/titles.h"
#include "report/data.h"
#include "report/search_files.h"
#include "report/values.h"

typedef struct {
    ProblemFlags problem;
    FleetRules rules;
    TextList paths;
    const char *out, *title, *names, *progress, *front;
    bool json;
} Request;

/* All that is loaded for the report. */
typedef struct {
    Network networks[MAX_REPORT_NETWORKS];
    char *names[MAX_REPORT_NETWORKS];
    int progress_count, front_count;
    ProgressRow *progress;
    FrontRow *front;
} Inputs;

static void add_report_flags(Flags *flags, Request *request) {
    add_problem_flags(flags, &request->problem);
    ADD_FLAGS(flags,
              {"ROUTES...", .list = &request->paths,
               .help = "one network or several; the others are compared with the first"},
              {"--out", "FILE.html", .text = &request->out, .required = true,
               .help = "the page to write"},
              {"--title", "TEXT", .text = &request->title,
               .help = "the page's heading, in place of the city's name"},
              {"--names", "A,B", .text = &request->names,
               .help = "the networks' names, in place of their files'"},
              {"--progress", "FILE", .text = &request->progress,
               .help = "a plan's progress.csv, if it is not beside the routes"},
              {"--front", "FILE", .text = &request->front,
               .help = "a front.csv, if it is not beside the routes or above them"},
              {"--json", .on = &request->json, .help = "print the figures as one JSON object"});
    add_fleet_flags(flags, &request->rules);
}

static bool take_names(const Request *request, char **names, Error *error) {
    const char *text = request->names;
    for (int n = 0; n < request->paths.count; n++) {
        text += strspn(text, " ");
        size_t length = strcspn(text, ",");
        if (length == 0 || (text[length] == ',') != (n + 1 < request->paths.count))
            return fail_input(error,
                              "--names needs one name for each of the %d routes files, "
                              "joined by commas, not '%s'",
                              request->paths.count, request->names);
        names[n] = format_text("%.*s", (int)length, text);
        text += length + 1;
    }
    return true;
}

/* A name that is taken gets the network's place in the list. */
static void make_names(const Request *request, char **names) {
    for (int n = 0; n < request->paths.count; n++) {
        char *title = network_title(request->paths.items[n]);
        bool taken = false;
        for (int other = 0; other < n; other++)
            taken |= strcmp(title, names[other]) == 0;
        names[n] = taken ? format_text("%s (%d)", title, n + 1) : format_text("%s", title);
        free(title);
    }
}

/* The file that a flag names, else the one that goes with the last network to have one. */
static char *choose_file(const Request *request, const char *given, char *(*find)(const char *)) {
    char *path = given ? format_text("%s", given) : NULL;
    for (int n = request->paths.count - 1; !path && n >= 0; n--)
        path = find(request->paths.items[n]);
    return path;
}

static bool load_search(const Request *request, Inputs *inputs, Error *error) {
    char *progress = choose_file(request, request->progress, progress_find);
    char *front = choose_file(request, request->front, front_find);
    bool ok =
        (!progress || progress_read(&inputs->progress, &inputs->progress_count, progress, error)) &&
        (!front || front_read(&inputs->front, &inputs->front_count, front, error));
    if (ok && progress && !request->progress)
        fprintf(stderr, "note: showing the search in %s\n", progress);
    if (ok && front && !request->front)
        fprintf(stderr, "note: showing the front in %s\n", front);
    free(progress);
    free(front);
    return ok;
}

static bool load_inputs(const Request *request, const City *city, Inputs *inputs, Error *error) {
    if (!request->names)
        make_names(request, inputs->names);
    else if (!take_names(request, inputs->names, error))
        return false;
    for (int n = 0; n < request->paths.count; n++)
        if (!load_given_routes(&inputs->networks[n], request->paths.items[n], city,
                               &request->problem, error))
            return false;
    return load_search(request, inputs, error);
}

static double shortest_headway(const json_t *summary) {
    const json_t *routes = json_object_get(summary, "routes");
    double shortest = INFINITY;
    for (size_t r = 0; r < (size_t)figure(summary, "route_count"); r++)
        shortest = fmin(shortest, figure(json_array_get(routes, r), "headway"));
    return shortest;
}

static void print_summaries(const json_t *summaries, const City *city) {
    printf("%6s %10s %11s %7s %13s  %s\n", "Routes", "Trip, min", "Route, min", "Buses",
           "Cost an hour", "Network");
    for (size_t n = 0; n < json_array_size(summaries); n++) {
        const json_t *summary = json_array_get(summaries, n);
        printf("%6.0f %10.2f %11.1f %7.0f %13.0f  %s%s\n", figure(summary, "route_count"),
               figure(summary, "mean_trip_time"), figure(summary, "total_route_time"),
               figure(summary, "buses"), figure(summary, "cost_per_hour"),
               json_string_value(json_object_get(summary, "name")),
               json_is_true(json_object_get(summary, "feasible")) ? "" : " (breaks a rule)");
    }
    if (city->demand_modelled)
        puts("The demand is modelled, not counted, so trips, buses and cost are estimates.");
}

static void announce(const Request *request, const City *city, const json_t *data) {
    const json_t *networks = json_object_get(data, "networks");
    json_t *summaries = json_array();
    double headway = INFINITY;
    for (size_t n = 0; n < json_array_size(networks); n++) {
        json_t *summary = json_object_get(json_array_get(networks, n), "summary");
        json_array_append(summaries, summary);
        headway = fmin(headway, shortest_headway(summary));
    }
    note_shortest_headway(headway, &request->rules);
    json_t *object = json_pack("{so sb sO so}", "out", json_text(request->out), "demand_modelled",
                               city->demand_modelled, "settings", json_object_get(data, "settings"),
                               "networks", summaries);
    if (request->json) {
        print_json(object);
    } else {
        print_summaries(summaries, city);
        printf("Wrote %s\n", request->out);
    }
    json_decref(object);
}

static bool deliver(const Request *request, const Problem *problem, const Inputs *inputs,
                    Error *error) {
    NamedNetwork named[MAX_REPORT_NETWORKS];
    for (int n = 0; n < request->paths.count; n++)
        named[n] = (NamedNetwork){inputs->names[n], &inputs->networks[n]};
    char *title = city_title(request->problem.city);
    json_t *data = report_data(&(Report){.title = request->title ? request->title : title,
                                         .problem = problem,
                                         .network_count = request->paths.count,
                                         .networks = named,
                                         .progress_count = inputs->progress_count,
                                         .progress = inputs->progress,
                                         .front_count = inputs->front_count,
                                         .front = inputs->front,
                                         .rules = &request->rules});
    bool ok = report_write_page(data, request->out, error);
    if (ok)
        announce(request, problem->city, data);
    json_decref(data);
    free(title);
    return ok;
}

static bool check_count(const Request *request, Error *error) {
    return request->paths.count <= MAX_REPORT_NETWORKS ||
           fail_input(error, "a report compares at most %d networks, not %d", MAX_REPORT_NETWORKS,
                      request->paths.count);
}

Status run_report(Flags *flags, Error *error) {
    Request request = {0};
    add_report_flags(flags, &request);
    Problem problem;
    if (!flags_parse(flags, error) || !check_count(&request, error) ||
        !load_problem(&problem, &request.problem, FOR_SCORING, error))
        return status_of(error);

    Limits given = request.problem.limits;
    if (given.routes || given.min_stops || given.max_stops)
        problem.existing = 0; /* as in score, they then apply to today's network too */
    Inputs inputs = {0};
    bool ok = load_inputs(&request, problem.city, &inputs, error) &&
              deliver(&request, &problem, &inputs, error);
    for (int n = 0; n < request.paths.count; n++) {
        network_free(&inputs.networks[n]);
        free(inputs.names[n]);
    }
    free(inputs.progress);
    free(inputs.front);
    unload_problem(&problem);
    return ok ? STATUS_DONE : status_of(error);
}
