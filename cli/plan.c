#include <inttypes.h>
#include <stdlib.h>

#include "base/file.h"
#include "cli/commands.h"
#include "cli/device_flags.h"
#include "cli/metrics.h"
#include "cli/problem_flags.h"
#include "cli/progress.h"
#include "datasets/route_file.h"
#include "evo/plan.h"

enum { AUTO_METHOD = METHOD_PCEA + 1 };
static const char *const methods[] = {
    [METHOD_LC] = "lc",     [METHOD_EA] = "ea",     [METHOD_NEA] = "nea",
    [METHOD_PCEA] = "pcea", [AUTO_METHOD] = "auto", NULL};

typedef struct {
    ProblemFlags problem;
    DeviceFlags device;
    PlanSettings settings;
    int method;
    const char *start, *checkpoint, *out;
    double began, time_limit;
    bool json;
} Request;

static void add_search_flags(Flags *flags, PlanSettings *settings) {
    ADD_FLAGS(
        flags,
        {"--samples", "N", .integer = &settings->samples, .least = 1, .most = 1e6,
         .help =
             "networks that lc builds, and that a search starts from the best of (default 100)"},
        {"--population", "B", .integer = &settings->population, .least = 1, .most = 1000,
         .help = "networks that evolve (default 10)"},
        {"--iterations", "IT", .integer = &settings->iterations, .least = 1, .most = 1e9,
         .help = "selections (default 400, or as many as fit --time-limit)"},
        {"--mutations", "E", .integer = &settings->mutations, .least = 1, .most = 1000,
         .help = "of each network between selections (default 10)"},
        {"--greedy", .on = &settings->greedy,
         .help = "build one network from the likeliest choices, in place of --samples"},
        {"--neural-only", .on = &settings->rebuild_only,
         .help = "nea uses no mutator but the policy"},
        {"--link-demand", .on = &settings->link_demand,
         .help = "routes must link unconnected demand when they can; on by itself if no sample is "
                 "feasible"},
        {"--batch-size", "N", .integer = &settings->batch_size, .least = 1, .most = 4096,
         .help = "networks that advance together; lower it if a GPU runs out of memory"});
}

static void add_plan_flags(Flags *flags, Request *request) {
    add_problem_flags(flags, &request->problem);
    ADD_FLAGS(
        flags,
        {"--method", "M", .choice = &request->method, .choices = methods, .fallback = "auto",
         .help = "auto is nea; lc is the policy alone; pcea uses no policy"},
        {"--out", "DIR", .text = &request->out, .help = "write routes.txt and metrics.json there"},
        {"--json", .on = &request->json, .help = "print the figures and routes as one JSON object"},
        {"--time-limit", "SECONDS", .real = &request->time_limit, .least = 0.001, .most = 1e9,
         .help = "for the whole command"},
        {"--start", "ROUTES", .text = &request->start, .help = "begin from these routes"},
        {"--checkpoint", "FILE", .text = &request->checkpoint,
         .help = "a policy other than the built-in one"});
    add_search_flags(flags, &request->settings);
    add_device_flags(flags, &request->device);
}

static bool settle(const Flags *flags, Request *request, Error *error) {
    PlanSettings *settings = &request->settings;
    settings->method = request->method == AUTO_METHOD ? METHOD_NEA : (Method)request->method;
    settings->seed = request->device.seed;
    if (request->time_limit > 0 && !flags_given(flags, "--iterations"))
        settings->iterations = 0;
    if (settings->rebuild_only && settings->method != METHOD_NEA)
        return fail_input(error, "--neural-only goes with --method nea");
    if (settings->greedy && !method_needs_policy(settings->method))
        return fail_input(error, "--greedy needs a policy, and --method pcea uses none");
    return !request->out || *request->out || fail_input(error, "--out needs a folder's name");
}

static json_t *routes_to_json(const Network *network, const City *city) {
    json_t *routes = json_array();
    for (int r = 0; r < network->count; r++) {
        json_t *stops = json_array();
        for (int i = 0; i < network->routes[r].length; i++)
            json_array_append_new(
                stops, json_string(city_stop_id(city, network->routes[r].stops[i], (char[16]){0})));
        json_array_append_new(routes, stops);
    }
    return routes;
}

static json_t *plan_to_json(const Request *request, const Device *device, const Problem *problem,
                            const Plan *plan, const Score *score, bool interrupted) {
    json_t *object = score_to_json(problem, &plan->best.network, score);
    json_object_update_new(
        object,
        json_pack("{s:f, s:I, s:s, s:s, s:I, s:I, s:f, s:b, s:b, s:o}", "seconds",
                  clock_seconds() - request->began, "seed", (json_int_t)request->device.seed,
                  "method", methods[request->method], "device", device->backend->device, "samples",
                  (json_int_t)plan->samples, "networks_tried", (json_int_t)plan->mutations,
                  "initial_cost", plan->initial.cost, "linked_demand", plan->linked_demand,
                  "interrupted", interrupted, "network",
                  routes_to_json(&plan->best.network, problem->city)));
    return object;
}

static void print_routes(const Network *network, const City *city) {
    for (int r = 0; r < network->count; r++) {
        const Route *route = &network->routes[r];
        printf("%4d %7.1f min  ", r + 1, to_minutes(route_ticks(route, city)));
        for (int i = 0; i < route->length; i++)
            printf("%s%s", i ? "-" : "", city_stop_id(city, route->stops[i], (char[16]){0}));
        putchar('\n');
    }
    putchar('\n');
}

typedef struct {
    char *routes, *metrics; /* NULL without --out */
} Outputs;

/* Prints before it writes, so that a full disk does not lose the network. */
static Status deliver(const Request *request, const Device *device, const Problem *problem,
                      const Plan *plan, bool interrupted, Outputs outputs, Error *error) {
    const Network *network = &plan->best.network;
    Score score = score_network(problem, network);
    json_t *object = plan_to_json(request, device, problem, plan, &score, interrupted);
    if (plan->linked_demand && !request->settings.link_demand)
        fputs("no sample was feasible, so routes were made to link unconnected demand\n", stderr);
    fprintf(stderr, "%s %ld samples and %ld mutations in %.1f s\n",
            interrupted ? "interrupted after" : "tried", plan->samples, plan->mutations,
            clock_seconds() - request->began);
    if (request->json) {
        print_json(object);
    } else {
        print_routes(network, problem->city);
        print_score(problem, network, &score);
    }
    char *title = format_text("Routeloom %s, alpha %g, seed %" PRIu64, methods[request->method],
                              problem->alpha, request->device.seed);
    bool ok =
        !request->out || (routes_write(network, outputs.routes, problem->city, title, error) &&
                          write_json(object, outputs.metrics, error));
    free(title);
    json_decref(object);
    return !ok ? status_of(error) : score.feasible ? STATUS_DONE : STATUS_INFEASIBLE;
}

static Status solve(const Request *request, const Device *device, const Problem *problem,
                    Outputs outputs, Error *error) {
    Policy policy;
    if ((method_needs_policy(request->settings.method) || request->checkpoint) &&
        !policy_load(&policy, device->workers[0], request->checkpoint, error))
        return status_of(error);
    if (request->out && !(file_check_writable(outputs.routes, error) &&
                          file_check_writable(outputs.metrics, error)))
        return status_of(error);

    ProgressBar bar;
    progress_start(&bar, request->time_limit > 0 ? request->began + request->time_limit : 0);
    Limits limits = problem->limits;
    fprintf(stderr, "planning %d routes of %d to %d stops over %d stops (%s, %s, %s)\n",
            limits.routes, limits.min_stops, limits.max_stops, problem->city->stops,
            methods[request->settings.method], device->backend->device, device->backend->name);
    Plan plan;
    bool ok = plan_network(device, problem, &policy, request->settings, &bar.watch, &plan, error);
    progress_clear(&bar);
    Status status =
        ok ? deliver(request, device, problem, &plan, watch_interrupted(&bar.watch), outputs, error)
           : status_of(error);
    solution_free(&plan.best);
    return status;
}

Status run_plan(Flags *flags, Error *error) {
    Request request = {.settings = default_settings(METHOD_NEA), .began = clock_seconds()};
    add_plan_flags(flags, &request);
    Problem problem;
    if (!flags_parse(flags, error) || !settle(flags, &request, error) ||
        !load_problem(&problem, &request.problem, FOR_PLANNING, error))
        return status_of(error);

    Network start = {0};
    Device device = {0};
    Outputs outputs = {0};
    if (request.out)
        outputs = (Outputs){format_text("%s/routes.txt", request.out),
                            format_text("%s/metrics.json", request.out)};
    request.settings.start = request.start ? &start : NULL;
    bool ok = !request.start || (load_routes(&start, request.start, problem.city, error) &&
                                 check_start(&problem, &start, request.start, error));
    ok = ok && open_device(&device, &request.device, error);
    Status status = ok ? solve(&request, &device, &problem, outputs, error) : status_of(error);
    free(outputs.routes);
    free(outputs.metrics);
    device_close(&device);
    network_free(&start);
    unload_problem(&problem);
    return status;
}
