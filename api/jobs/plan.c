#include "api/jobs/plan.h"

#include <stdlib.h>

#include "api/jobs/searching.h"
#include "api/jobs/shared_options.h"
#include "report/values.h"

static void add_goal_options(OptionTable *table, PlanSettings *settings) {
    ADD_OPTIONS(table,
                {"max_route_time", "MINUTES", .real = &settings->caps[OPERATOR_COST], .least = 1e-6,
                 .most = 1e12,
                 .help = "in place of `alpha`: the quickest trips within this budget"},
                {"max_trip_time", "MINUTES", .real = &settings->caps[RIDER_COST], .least = 1e-6,
                 .most = 1e12,
                 .help = "in place of `alpha`: the least route time for trips that are no slower"});
}

static void add_paper_options(OptionTable *table, PlanSettings *settings) {
    ADD_OPTIONS(
        table,
        {"samples", "N", .integer = &settings->samples, .least = 1, .most = 1e6,
         .help = "networks that lc builds, and that ea, nea and pcea start from the best of "
                 "(default 100)"},
        {"mutations", "E", .integer = &settings->mutations, .least = 1, .most = 1000,
         .help = "of each evolving network between selections (default 10)"},
        {"greedy", .on = &settings->greedy,
         .help = "build one network from the likeliest choices, in place of `samples`"},
        {"neural_only", .on = &settings->rebuild_only,
         .help = "nea uses no mutator but the policy"},
        {"link_demand", .on = &settings->link_demand,
         .help = "built routes must link unconnected demand when they can; on by itself if no "
                 "sample is feasible"});
}

static void add_search_options(OptionTable *table, SearchOptions *options) {
    PlanSettings *settings = &options->settings;
    ADD_OPTIONS(
        table, {"json", .on = &table->json, .help = "print the result as one JSON object"},
        {"time_limit", "SECONDS", .real = &options->time_limit, .least = 0.001, .most = 1e9,
         .help = "for the whole command; auto and anneal choose one from the city's size"},
        {"iterations", "IT", .integer = &settings->iterations, .least = 1, .most = 1e9,
         .help = "sweeps over the routes when annealing, which makes a run repeatable; else "
                 "selections (default 400, or as many as fit `time_limit`)"},
        {"population", "B", .integer = &settings->population, .least = 1, .most = 1000,
         .help = "annealing chains (one a thread at most, unless with `iterations`, when the "
                 "default is 4); else networks "
                 "that evolve (default 10)"},
        {"start", "ROUTES", .text = &options->start, .network = &options->held_start,
         .help = "begin from these routes"},
        {"allow_duplicates", .on = &settings->allow_duplicates,
         .help = "annealing may give the same route twice, as the paper's methods always may"},
        {"checkpoint", "FILE", .text = &options->checkpoint, .policy = &options->held_policy,
         .help = "a policy, or builtin; auto then uses it on any city and for any time"},
        {"batch_size", "N", .integer = &settings->batch_size, .least = 1, .most = 4096,
         .help = "networks that advance together; lower it if a GPU runs out of memory"});
    add_flatten_option(table, settings);
    add_device_options(table, &options->device);
}

static void declare_plan(void *state, OptionTable *table) {
    PlanState *own = state;
    own->options = search_defaults();
    PlanSettings *settings = &own->options.settings;
    add_problem_options(table, &own->options.problem);
    add_goal_options(table, settings);
    ADD_OPTIONS(
        table,
        {"method", "M", .choice = &own->method, .choices = METHOD_NAMES,
         .fallback = METHOD_NAMES[settings->method],
         .help =
             "auto anneals, with the policy's help in a short search of a large city, and anneal "
             "without it; the others are the paper's"},
        {"objective", "NAME", .choice = &own->objective, .choices = OBJECTIVE_NAMES,
         .fallback = OBJECTIVE_NAMES[0], .help = "what annealing takes a network to cost"},
        {"out", "DIR", .text = &own->out,
         .help = "write routes.txt, metrics.json, progress.csv and report.html there"});
    add_search_options(table, &own->options);
    add_paper_options(table, settings);
}

static void declare_front(void *state, OptionTable *table) {
    PlanState *own = state;
    own->options = search_defaults();
    add_city_options(table, &own->options.problem);
    ADD_OPTIONS(table,
                {"method", "M", .choice = &own->method, .choices = METHOD_NAMES + METHOD_ANNEAL,
                 .fallback = "auto",
                 .help = "both anneal, and auto uses the policy that `checkpoint` names"},
                {"out", "DIR", .text = &own->out,
                 .help = "write front.csv, front.svg and the route files there"});
    add_search_options(table, &own->options);
}

SearchOptions plan_job_options(const Job *job) {
    const PlanState *own = job->state;
    SearchOptions options = own->options;
    if (job->kind == &FRONT_JOB) {
        options.settings.method = (Method)(METHOD_ANNEAL + own->method);
        return options;
    }
    options.settings.method = (Method)own->method;
    options.settings.objective = OBJECTIVES[own->objective];
    options.alpha_given = option_given(&job->table, "alpha");
    return options;
}

static bool begin(PlanState *own, Job *job, SearchKind kind, Error *error) {
    Search *search = &own->search;
    SearchOptions options = plan_job_options(job);
    if (!search_open(search, kind, &options, &job->notes, error) ||
        !searching_begin(job, &own->journal, search_destination(search, own->out), search->began,
                         search->deadline, error))
        return false;
    Limits limits = search->problem.limits;
    job_tell(job, MESSAGE_STATUS, "planning %d route%s of %d to %d stops over %d stops (%s, %s)",
             limits.routes, limits.routes == 1 ? "" : "s", limits.min_stops, limits.max_stops,
             search->problem.city->stops, METHOD_NAMES[options.settings.method],
             device_words(&search->device).text);
    return true;
}

static void add_missed_cap(const PlanResult *result, json_t *figures) {
    const char *name = result->capped == RIDER_COST ? "trip" : "route";
    char *reason = format_text("more than %g minutes of %s time (`max_%s_time`)",
                               result->missed_cap, name, name);
    json_push(json_object_get(figures, "violations"), json_string(reason));
    free(reason);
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

static json_t *plan_figures(const PlanState *own) {
    const Search *search = &own->search;
    const PlanResult *result = &own->result;
    const Plan *plan = &result->plan;
    const Outcome *bounds = &search->bounds;
    json_t *figures = network_figures(&search->problem, &plan->best.network, &result->score);
    if (result->missed_cap > 0)
        add_missed_cap(result, figures);
    searching_describe(&own->journal, &search->options.settings, &search->device, plan->mutations,
                       figures);
    json_object_update_new(
        figures,
        json_pack("{s:I, s:f, s:b, s:{s:f, s:f, s:f}, s:o, s:o}", "samples",
                  (json_int_t)plan->samples, "initial_cost", plan->initial.cost, "linked_demand",
                  plan->linked_demand, "lower_bounds", "mean_trip_time", bounds->trip_minutes,
                  "total_route_time", bounds->route_minutes, "cost", bounds->cost, "gap",
                  result->score.feasible ? json_real(result->gap) : json_null(), "network",
                  routes_to_json(&plan->best.network, search->problem.city)));
    return figures;
}

static void remark_on_skipped_policy(Job *job) {
    job_tell(job, MESSAGE_REMARK,
             "the policy was not used: the time limit is too short for so large a city");
}

static bool run_plan(void *state, Job *job, Error *error) {
    PlanState *own = state;
    Search *search = &own->search;
    const Plan *plan = &own->result.plan;
    if (!begin(own, job, SEARCH_PLAN, error) ||
        !search_plan(search, search_follow(search, &own->journal), &own->result, error))
        return false;
    if (plan->linked_demand && !own->options.settings.link_demand)
        job_tell(job, MESSAGE_REMARK,
                 "no sample was feasible, so routes were made to link unconnected demand");
    if (plan->skipped_policy)
        remark_on_skipped_policy(job);
    job_tell(job, MESSAGE_STATUS, "%s %ld samples and %ld mutations in %.1f s",
             searching_verb(&own->journal), plan->samples, plan->mutations,
             clock_seconds() - search->began);
    collect(job->client.collector, search->problem.city, &plan->best.network, NULL, PLAN_TITLE);
    job->ending = own->result.score.feasible ? JOB_DONE : JOB_INFEASIBLE;
    return job_show(job, plan_figures(own)) &&
           plan_write(search, &own->journal, &plan->best.network, job->figures, &job->notes,
                      error) &&
           journal_finish(&own->journal, error);
}

static bool run_front(void *state, Job *job, Error *error) {
    PlanState *own = state;
    Search *search = &own->search;
    const ParetoArchive *front = &own->front.archive;
    if (!begin(own, job, SEARCH_FRONT, error) ||
        !search_front(search, search_follow(search, &own->journal), &own->front, error))
        return false;
    if (own->front.skipped_policy)
        remark_on_skipped_policy(job);
    if (!front->count)
        job_tell(job, MESSAGE_TROUBLE, "found no feasible network; `plan` shows how near it comes");
    for (int i = 0; i < front->count; i++)
        collect(job->client.collector, search->problem.city, &front->entries[i].network, NULL,
                PLAN_TITLE);
    json_t *figures = json_object();
    searching_describe(&own->journal, &search->options.settings, &search->device, own->front.tried,
                       figures);
    return searching_deliver_front(job, &own->journal, front, figures, error) &&
           (!front->count || journal_finish(&own->journal, error));
}

static void close_search(void *state) {
    PlanState *own = state;
    solution_free(&own->result.plan.best);
    archive_free(&own->front.archive);
    journal_close(&own->journal);
    search_close(&own->search);
}

const JobKind PLAN_JOB = {.name = "plan",
                          .size = sizeof(PlanState),
                          .declare = declare_plan,
                          .run = run_plan,
                          .close = close_search,
                          .stops_early = true};
const JobKind FRONT_JOB = {.name = "front",
                           .size = sizeof(PlanState),
                           .declare = declare_front,
                           .run = run_front,
                           .close = close_search,
                           .stops_early = true};
