#include "api/redesign.h"

#include <stdlib.h>
#include <string.h>

#include "api/redesign_advice.h"
#include "base/cores.h"
#include "base/memory.h"
#include "evo/anneal/schedule.h"
#include "evo/redesign/naming.h"

typedef struct {
    RedesignJob *job;
    Notes *notes;
    RedesignResult *result;
} Arguments;

static bool check_aim(const RedesignOptions *options, Error *error) {
    if (options->no_slower && (options->front || options->buses > 0))
        return fail_input(error,
                          "`no_slower` finds its own number of buses, so it goes with neither "
                          "`buses` nor `front`");
    return method_anneals(options->settings.method) ||
           fail_input(error, "redesign takes `method` auto or anneal");
}

static bool check_without_today(const RedesignOptions *options, Error *error) {
    const char *needy = options->no_slower             ? "no_slower"
                        : options->max_loss >= 0       ? "max_loss"
                        : options->change_at_most >= 0 ? "change_at_most"
                        : options->keep.count          ? "keep"
                                                       : NULL;
    if (needy)
        return fail_input(
            error,
            "`%s` needs today's service, and this city has none: import it again from "
            "its feed, or give a service file as `start`",
            needy);
    return options->buses > 0 || options->front ||
           fail_input(
               error,
               "this city has no service to take a budget from: give `buses`, or `front` for "
               "every budget");
}

static void copy_service(Service *to, const Service *from) {
    for (int p = 0; p < from->count; p++)
        service_add(to, &from->patterns[p]);
}

/* The routes get one headway, which about spends the budget. */
static bool start_from_routes(RedesignJob *job, Notes *notes, Error *error) {
    const RedesignOptions *options = &job->options;
    const City *city = job->problem.city;
    Network routes;
    if (!given_routes(&routes, options->start, options->held_start, city,
                      options->problem.from_zero, notes, error))
        return false;
    for (int r = 0; r < routes.count; r++) {
        char name[16];
        snprintf(name, sizeof name, "R%d", r + 1);
        if (routes.routes[r].length >= 2)
            service_add(&job->start,
                        &(Pattern){.line = name, .headway = 1, .route = routes.routes[r]});
    }
    network_free(&routes);
    double budget =
        options->buses > 0 ? options->buses : service_buses(&job->today, city, job->rules.layover);
    double headway =
        budget > 0 ? service_buses(&job->start, city, job->rules.layover) / budget : MAX_HEADWAY;
    for (int p = 0; p < job->start.count; p++)
        job->start.patterns[p].headway = fmax(headway, MIN_HEADWAY);
    return true;
}

static int count_other_modes(const Service *service) {
    int count = 0;
    for (int p = 0; p < service->count; p++)
        count += !pattern_is_bus(&service->patterns[p]);
    return count;
}

/* In a city without a service, one that is given to start from stands for today's. */
static bool read_start(RedesignJob *job, Notes *notes, Error *error) {
    const char *path = job->options.start;
    if (!path)
        copy_service(&job->start, &job->today);
    if (!path || strcmp(path, "none") == 0)
        return true;
    if (!given_is_service(path, job->options.held_start))
        return start_from_routes(job, notes, error);
    if (!given_service(&job->start, path, job->options.held_start, job->problem.city, notes, error))
        return false;
    if (!job->today.count) {
        copy_service(&job->today, &job->start);
        note_at(notes, path, 0,
                "the city has no service of its own, so this one counts as today's");
    }
    if (count_other_modes(&job->start) != count_other_modes(&job->today))
        note_at(notes, path, 0, "only its buses are used: other modes run as they do today");
    return true;
}

static bool load_start(RedesignJob *job, Notes *notes, Error *error) {
    inputs_record(NULL);
    bool ok = read_start(job, notes, error);
    inputs_record(&job->inputs);
    return ok;
}

static double buses_of(const RedesignJob *job, const Service *service) {
    const City *city = job->problem.city;
    return job->options.whole_buses ? (double)service_whole_buses(service, city, job->rules.layover)
                                    : service_buses(service, city, job->rules.layover);
}

static bool settle_budget(RedesignJob *job, Error *error) {
    const RedesignOptions *options = &job->options;
    RedesignSettings *settings = &job->settings;
    settings->aim = options->no_slower ? AIM_CHEAPEST : options->front ? AIM_FRONT : AIM_QUICKEST;
    settings->buses = options->buses > 0 ? options->buses
                      : job->today.count ? buses_of(job, &job->today)
                                         : INFINITY;
    if (settings->buses <= 0)
        return fail_input(error,
                          "today's service has no buses to take a budget from: give `buses`");
    const Catalogue *catalogue = &job->service.catalogue;
    double kept = buses_of(job, &catalogue->fixed);
    if (kept > settings->buses * (1 + 1e-12))
        return fail_input(error,
                          "the lines to `keep` take %.2f buses, more than the budget: give `buses` "
                          "above that",
                          kept);
    int routes = options->problem.limits.routes;
    return !routes || routes >= catalogue->kept_lines ||
           fail_input(error, "`routes` %d is fewer than the %d lines to `keep`", routes,
                      catalogue->kept_lines);
}

static void settle_time(RedesignJob *job, Notes *notes) {
    RedesignOptions *options = &job->options;
    SearchParams params = redesign_params(&options->settings);
    if (!options->settings.iterations && options->time_limit <= 0) {
        Schedule schedule = redesign_schedule(&job->service, &options->settings);
        options->time_limit =
            schedule.default_seconds * (options->front ? params.time.front_factor : 1);
        notes_add(notes, "searching for %g seconds by default; set this with `time_limit`",
                  options->time_limit);
    }
    job->deadline = search_deadline(&params, job->problem.city, job->began, options->time_limit);
}

static bool load_city(RedesignJob *job, Notes *notes, Error *error) {
    ProblemOptions options = job->options.problem;
    Limits limits = options.limits;
    if (limits.max_stops && limits.min_stops > limits.max_stops)
        return fail_input(error, "`min_stops` %d is more than `max_stops` %d", limits.min_stops,
                          limits.max_stops);
    options.fixed = "none"; /* a service has its own rail, and its own number of lines */
    options.limits = (Limits){0};
    if (!problem_load(&job->problem, &job->info, &options, FOR_SCORING, notes, error))
        return false;
    job->rules = service_rules(&job->options.service, &job->problem, &job->info);
    if (*job->info.fixed && !*job->info.service)
        notes_add(notes, "the lines of %s have no headways, and are left out", job->info.fixed);
    return limits.min_stops <= job->problem.city->stops ||
           fail_input(error, "`min_stops` %d is more than the city's %d stops", limits.min_stops,
                      job->problem.city->stops);
}

/* A checkpoint that is named is read even if the method has no use for it, to find any fault. */
static bool load_policy(RedesignJob *job, Error *error) {
    const RedesignOptions *options = &job->options;
    bool learned = options->settings.method == METHOD_AUTO;
    SearchParams params = redesign_params(&options->settings);
    /* It has not paid where there are lines to start from. */
    bool pays = !job->today.count && !job->settings.keep_start &&
                builtin_policy_pays(&params, job->problem.city->stops, options->settings.iterations,
                                    options->time_limit);
    if (!options->checkpoint && !(learned && pays))
        return settings_check_unused_policy(&options->settings, error);
    if (!given_policy(&options->settings, &job->policy, job->device.workers[0], options->checkpoint,
                      options->held_policy, error))
        return false;
    job->settings.policy = learned ? &job->policy : NULL;
    return job->policy.model->links ||
           fail_at(error, options->checkpoint, 0,
                   "a %s policy knows nothing of headways: redesign takes one of `recipe` best",
                   job->policy.model->name);
}

static bool load(void *context, Error *error) {
    const Arguments *given = context;
    RedesignJob *job = given->job;
    const RedesignOptions *options = &job->options;
    threads_set(options->device.threads); /* for reading the city too */
    if (!check_aim(options, error) || !settings_check_flatten(&options->settings, error) ||
        !load_city(job, given->notes, error) ||
        !today_load(&job->today, &options->problem, &job->info, job->problem.city, given->notes,
                    error) ||
        !load_start(job, given->notes, error) ||
        (!job->today.count && !check_without_today(options, error)) ||
        !rules_from_options(&job->named, options, &job->rules, job->problem.city, &job->today,
                            error) ||
        !device_select(&job->device, &options->device, given->notes, error) ||
        !service_problem_open(&job->service, job->problem.city, &job->today, &job->start,
                              &job->named.rules, error) ||
        !settle_budget(job, error))
        return false;
    job->settings.settings = options->settings;
    job->settings.settings.seed = options->device.seed;
    job->settings.keep_start = options->start && strcmp(options->start, "none") != 0;
    settle_time(job, given->notes);
    return load_policy(job, error);
}

bool redesign_open(RedesignJob *job, const RedesignOptions *options, Notes *notes, Error *error) {
    *job = (RedesignJob){.options = *options, .began = clock_seconds()};
    inputs_record(&job->inputs);
    bool ok = memory_guard(load, &(Arguments){.job = job, .notes = notes}, error);
    inputs_record(NULL);
    return ok;
}

void redesign_close(RedesignJob *job) {
    device_close(&job->device);
    service_problem_close(&job->service);
    named_rules_free(&job->named);
    service_free(&job->today);
    service_free(&job->start);
    inputs_free(&job->inputs);
    problem_unload(&job->problem);
}

static bool conclude(void *context, Error *error) {
    const Arguments *given = context;
    given->result->service = service_of_network(&given->job->service, &given->result->search.best);
    explain_shortfalls(&given->job->service, &given->job->settings, &given->result->search,
                       &given->result->service, &given->result->broken);
    return true;
}

bool redesign_run(RedesignJob *job, Watch watch, RedesignResult *result, Error *error) {
    *result = (RedesignResult){0};
    watch.deadline = job->deadline;
    return redesign(&job->device, &job->service, &job->settings, &watch, &result->search, error) &&
           memory_guard(conclude, &(Arguments){.job = job, .result = result}, error);
}

void redesign_result_free(RedesignResult *result) {
    redesign_free(&result->search);
    service_free(&result->service);
    notes_free(&result->broken);
}
