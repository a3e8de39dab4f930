#include "api/jobs/redesign.h"

#include "api/jobs/searching.h"
#include "api/jobs/shared_options.h"
#include "evo/redesign/naming.h"
#include "report/changes.h"
#include "report/values.h"

static void add_aim_options(OptionTable *table, RedesignOptions *options) {
    ADD_OPTIONS(
        table,
        {"buses", "N", .real = &options->buses, .least = 1e-6, .most = 1e6,
         .help = "the budget, in buses in service (default: today's)"},
        {"no_slower", .on = &options->no_slower,
         .help = "in place of `buses`: the fewest buses for today's perceived time"},
        {"front", .on = &options->front, .help = "every budget up to `buses`, in one run"},
        {"whole_buses", .on = &options->whole_buses, .help = "each line pays for whole buses"});
}

static void add_rule_options(OptionTable *table, RedesignState *own) {
    RedesignOptions *options = &own->options;
    Limits *limits = &options->problem.limits;
    ADD_OPTIONS(
        table,
        {"headways", "LIST", .text = &options->headways, .fallback = options->headways,
         .help = "the headways allowed, in minutes"},
        {"bus_capacity", "N", .real = &options->bus_capacity, .most = 1e6,
         .help =
             "no changed line carries more on a bus; 0 for no limit (default 70, and no limit if "
             "the demand is modelled)"},
        {"demand_hours", "HOURS", .real = &options->demand_hours, .least = 1e-6, .most = 1e9,
         .preset = true, .help = "the time that the city's demand is spread over"},
        {"min_line_minutes", "MINUTES", .real = &options->min_line_minutes, .most = 1e5,
         .help = "end to end, for new lines (default 10)"},
        {"max_line_minutes", "MINUTES", .real = &options->max_line_minutes, .least = 1e-6,
         .most = 1e5, .help = "likewise (default 90, or today's longest if that is more)"},
        {"max_detour", "MINUTES", .real = &options->max_detour, .most = 1e5,
         .help =
             "a line that is drawn takes at most twice the shortest drive between its ends, and "
             "this much more (default 15 in a city with a service, and otherwise no limit)"},
        {"max_walk", "MINUTES", .real = &options->max_walk, .most = 1e5, .preset = true,
         .help = "every stop with demand, or that is served today, stays this near a served stop, "
                 "or as "
                 "near as it is today"},
        {"max_loss", "MINUTES", .real = &options->max_loss, .most = 1e5,
         .help = "no stop's mean perceived time rises by more"},
        {"keep", "LINES", .list = &own->keep,
         .help = "these lines, such as 110,111, stay as they are, and are paid for"},
        {"change_at_most", "N", .integer = &options->change_at_most, .most = MAX_ROUTES,
         .help =
             "lines of today that may be rerouted or dropped, and rerouted or new lines that the "
             "plan may have; 0 sets headways only"},
        {"require", "STOP:N", .list = &own->require, .help = "at least N departures an hour there"},
        {"avoid", "A-B", .list = &own->avoid, .help = "no new line uses that link"},
        {"guessed_links", .on = &options->guessed_links,
         .help = "new lines may use the links that an import only guessed"},
        {"routes", "S", .integer = &limits->routes, .least = 1, .most = MAX_ROUTES,
         .help = "exactly so many bus lines (default: any number)"},
        {"min_stops", "A", .integer = &limits->min_stops, .least = 2, .most = MAX_CITY_STOPS,
         .help = "the fewest stops on a new line"},
        {"max_stops", "B", .integer = &limits->max_stops, .least = 2, .most = MAX_CITY_STOPS,
         .help = "the most stops on a new line"});
}

static void add_run_options(OptionTable *table, RedesignState *own) {
    RedesignOptions *options = &own->options;
    ADD_OPTIONS(
        table,
        {"transfer_penalty", "MINUTES", .real = &options->problem.transfer_minutes,
         .most = MAX_TRANSFER_MINUTES, .preset = true, .help = "what a transfer costs"},
        {"start", "FILE", .text = &options->start, .network = &options->held_start,
         .help = "begin from this service or these routes, or from nothing with none (default: "
                 "today's service)"},
        {"from_zero", .on = &options->problem.from_zero,
         .help = "a route file to start from counts stops from 0, and the city from 1"},
        {"out", "DIR", .text = &own->out,
         .help = "write service.csv, metrics.json, progress.csv and report.html there; or with "
                 "`front`, "
                 "front.csv, front.svg and the services"},
        {"json", .on = &table->json, .help = "print the result as one JSON object"},
        {"time_limit", "SECONDS", .real = &options->time_limit, .least = 0.001, .most = 1e9,
         .help = "for the whole command (default: from the city's size)"},
        {"iterations", "IT", .integer = &options->settings.iterations, .least = 1, .most = 1e9,
         .help = "sweeps over the lines, which makes a run repeatable"},
        {"population", "B", .integer = &options->settings.population, .least = 1, .most = 1000,
         .help = "annealing chains (one a thread at most, unless with `iterations`, when the "
                 "default is 4)"},
        {"method", "M", .choice = &own->method, .choices = METHOD_NAMES + METHOD_ANNEAL,
         .fallback = "auto",
         .help = "both anneal, and auto has the policy's help on a large city without a service"},
        {"checkpoint", "FILE", .text = &options->checkpoint, .policy = &options->held_policy,
         .help = "a policy, or builtin; auto then uses it on any city and for any time"});
    add_flatten_option(table, &options->settings);
    add_device_options(table, &options->device);
}

static void declare(void *state, OptionTable *table) {
    RedesignState *own = state;
    ProblemOptions *problem = &own->options.problem;
    own->options = redesign_defaults();
    ADD_OPTIONS(
        table, {"city", .operand = "CITY", .required = true, .text = &problem->city,
                .city = &problem->held_city,
                .help = "a folder with nodes, links and demand files, and from an import its walks "
                        "and today's service"});
    add_aim_options(table, &own->options);
    add_rule_options(table, own);
    add_service_options(table, &own->options.service);
    add_run_options(table, own);
}

static bool begin(RedesignState *own, Job *job, Error *error) {
    RedesignJob *redesign = &own->redesign;
    RedesignOptions *options = &own->options;
    options->settings.method = (Method)(METHOD_ANNEAL + own->method);
    options->keep = (TextItems){own->keep.count, own->keep.items};
    options->require = (TextItems){own->require.count, own->require.items};
    options->avoid = (TextItems){own->avoid.count, own->avoid.items};
    if (!redesign_open(redesign, options, &job->notes, error) ||
        !searching_begin(job, &own->journal, redesign_destination(redesign, own->out),
                         redesign->began, redesign->deadline, error))
        return false;
    job_tell(job, MESSAGE_STATUS, "redesigning the service over %d stops (%s)",
             redesign->problem.city->stops, device_words(&redesign->device).text);
    return true;
}

/* Adds what both kinds of result have, and tells what was not met. */
static void describe(const RedesignState *own, Job *job, json_t *figures) {
    const RedesignJob *redesign = &own->redesign;
    const RedesignSettings *settings = &redesign->settings;
    const Notes *broken = &own->result.broken;
    json_t *violations = json_array();
    for (int i = 0; i < broken->count; i++) {
        job_tell(job, MESSAGE_TROUBLE, "%s", broken->lines[i]);
        json_push(violations, json_text(broken->lines[i]));
    }
    bool budgeted = settings->aim != AIM_CHEAPEST && isfinite(settings->buses);
    json_put(figures, "feasible", json_boolean(!broken->count));
    json_put(figures, "violations", violations);
    json_put(figures, "budget", budgeted ? json_real(settings->buses) : json_null());
    json_put(figures, "today",
             redesign->today.count
                 ? service_figures(redesign->problem.city, &redesign->today,
                                   &redesign->service.today_score, &redesign->rules)
                 : json_null());
    searching_describe(&own->journal, &settings->settings, &redesign->device,
                       own->result.search.tried, figures);
}

static bool deliver_service(RedesignState *own, Job *job, Error *error) {
    const RedesignJob *redesign = &own->redesign;
    const City *city = redesign->problem.city;
    const Service *service = &own->result.service;
    job_tell(job, MESSAGE_STATUS, "%s %ld services in %.1f s", searching_verb(&own->journal),
             own->result.search.tried, clock_seconds() - redesign->began);
    collect(job->client.collector, city, NULL, service, PLAN_TITLE);
    json_t *figures = score_service(city, service, &redesign->rules);
    describe(own, job, figures);
    json_put(figures, "changes", service_changes(city, &redesign->today, service));
    job->ending = own->result.broken.count ? JOB_INFEASIBLE : JOB_DONE;
    return job_show(job, figures) &&
           redesign_write(redesign, &own->journal, service, figures, &job->notes, error) &&
           journal_finish(&own->journal, error);
}

static bool deliver_front(RedesignState *own, Job *job, Error *error) {
    const ParetoArchive *front = &own->result.search.front;
    for (int i = 0; job->client.collector.keep && i < front->count; i++) {
        Service service = service_of_network(&own->redesign.service, &front->entries[i].network);
        collect(job->client.collector, own->redesign.problem.city, NULL, &service, PLAN_TITLE);
        service_free(&service);
    }
    json_t *figures = json_object();
    describe(own, job, figures);
    return searching_deliver_front(job, &own->journal, front, figures, error) &&
           (!front->count || journal_finish(&own->journal, error));
}

static bool run(void *state, Job *job, Error *error) {
    RedesignState *own = state;
    return begin(own, job, error) &&
           redesign_run(&own->redesign, redesign_follow(&own->redesign, &own->journal),
                        &own->result, error) &&
           (own->options.front ? deliver_front : deliver_service)(own, job, error);
}

static void close_redesign(void *state) {
    RedesignState *own = state;
    redesign_result_free(&own->result);
    journal_close(&own->journal);
    redesign_close(&own->redesign);
}

const JobKind REDESIGN_JOB = {.name = "redesign",
                              .size = sizeof(RedesignState),
                              .declare = declare,
                              .run = run,
                              .close = close_redesign,
                              .stops_early = true};
