#include <stdlib.h>

#include "base/ranks.h"
#include "cli/redesign_output.h"
#include "cli/search_flags.h"
#include "cli/service_flags.h"

typedef struct {
    TextList keep, require, avoid;
} Lists;

static void add_aim_flags(Flags *flags, RedesignOptions *options) {
    ADD_FLAGS(
        flags,
        {"--buses", "N", .real = &options->buses, .least = 1e-6, .most = 1e6,
         .help = "the budget, in buses in service (default: today's)"},
        {"--no-slower", .on = &options->no_slower,
         .help = "in place of --buses: the fewest buses for today's perceived time"},
        {"--front", .on = &options->front, .help = "every budget up to --buses, in one run"},
        {"--whole-buses", .on = &options->whole_buses, .help = "each line pays for whole buses"});
}

static void add_rule_flags(Flags *flags, RedesignOptions *options, Lists *lists) {
    Limits *limits = &options->problem.limits;
    ADD_FLAGS(
        flags,
        {"--headways", "LIST", .text = &options->headways, .fallback = options->headways,
         .help = "the headways allowed, in minutes"},
        {"--bus-capacity", "N", .real = &options->bus_capacity, .most = 1e6,
         .help =
             "no changed line carries more on a bus; 0 for no limit (default 70, and no limit if "
             "the demand is modelled)"},
        {"--demand-hours", "HOURS", .real = &options->demand_hours, .least = 1e-6, .most = 1e9,
         .preset = true, .help = "the time that the city's demand is spread over"},
        {"--min-line-minutes", "MINUTES", .real = &options->min_line_minutes, .most = 1e5,
         .help = "end to end, for new lines (default 10)"},
        {"--max-line-minutes", "MINUTES", .real = &options->max_line_minutes, .least = 1e-6,
         .most = 1e5, .help = "likewise (default 90, or today's longest if that is more)"},
        {"--max-detour", "MINUTES", .real = &options->max_detour, .most = 1e5,
         .help =
             "a line that is drawn takes at most twice the shortest drive between its ends, and "
             "this much more (default 15 in a city with a service, and otherwise no limit)"},
        {"--max-walk", "MINUTES", .real = &options->max_walk, .most = 1e5, .preset = true,
         .help = "every stop with demand, or that is served today, stays this near a served stop, "
                 "or as "
                 "near as it is today"},
        {"--max-loss", "MINUTES", .real = &options->max_loss, .most = 1e5,
         .help = "no stop's mean perceived time rises by more"},
        {"--keep", "LINES", .list = &lists->keep,
         .help = "these lines, such as 110,111, stay as they are, and are paid for"},
        {"--change-at-most", "N", .integer = &options->change_at_most, .most = MAX_ROUTES,
         .help =
             "lines of today that may be rerouted or dropped, and rerouted or new lines that the "
             "plan may have; 0 sets headways only"},
        {"--require", "STOP:N", .list = &lists->require,
         .help = "at least N departures an hour there"},
        {"--avoid", "A-B", .list = &lists->avoid, .help = "no new line uses that link"},
        {"--guessed-links", .on = &options->guessed_links,
         .help = "new lines may use the links that an import only guessed"},
        {"--routes", "S", .integer = &limits->routes, .least = 1, .most = MAX_ROUTES,
         .help = "exactly so many bus lines (default: any number)"},
        {"--min-stops", "A", .integer = &limits->min_stops, .least = 2, .most = MAX_CITY_STOPS,
         .help = "the fewest stops on a new line"},
        {"--max-stops", "B", .integer = &limits->max_stops, .least = 2, .most = MAX_CITY_STOPS,
         .help = "the most stops on a new line"});
}

static void add_run_flags(Flags *flags, RedesignRun *run, RedesignOptions *options, int *method) {
    ADD_FLAGS(
        flags,
        {"--transfer-penalty", "MINUTES", .real = &options->problem.transfer_minutes,
         .most = MAX_TRANSFER_MINUTES, .preset = true, .help = "what a transfer costs"},
        {"--start", "FILE", .text = &options->start,
         .help = "begin from this service or these routes, or from nothing with none (default: "
                 "today's service)"},
        {"--from-zero", .on = &options->problem.from_zero,
         .help = "a route file to start from counts stops from 0, and the city from 1"},
        {"--out", "DIR", .text = &run->out,
         .help = "write service.csv, metrics.json, progress.csv and report.html there; or with "
                 "--front, "
                 "front.csv, front.svg and the services"},
        {"--json", .on = &run->json, .help = "print the result as one JSON object"},
        {"--time-limit", "SECONDS", .real = &options->time_limit, .least = 0.001, .most = 1e9,
         .help = "for the whole command (default: from the city's size)"},
        {"--iterations", "IT", .integer = &options->settings.iterations, .least = 1, .most = 1e9,
         .help = "sweeps over the lines, which makes a run repeatable"},
        {"--population", "B", .integer = &options->settings.population, .least = 1, .most = 1000,
         .help = "annealing chains (one a thread at most, unless with --iterations, when the "
                 "default is 4)"},
        {"--method", "M", .choice = method, .choices = METHOD_NAMES + METHOD_ANNEAL,
         .fallback = "auto", .help = "both anneal, and auto also lets a --checkpoint offer lines"},
        {"--checkpoint", "FILE", .text = &options->checkpoint, .help = "a policy for auto to use"});
    add_flatten_flag(flags, &options->settings);
    add_device_flags(flags, &options->device);
}

static bool start(RedesignRun *run, const RedesignOptions *options, Error *error) {
    const RedesignJob *job = &run->job;
    run->out = rank_speaks() ? run->out : NULL;
    Notes notes = {0};
    bool ok = redesign_open(&run->job, options, &notes, error);
    print_notes(&notes);
    Destination destination = redesign_destination(job, run->out);
    if (!ok || !destination_check(&destination, error))
        return false;
    progress_start(&run->bar, job->deadline);
    if (!ranks_wait(error)) /* so that from this message on, a signal finds them all ready */
        return false;
    char *where = describe_device(&job->device);
    fprintf(stderr, "redesigning the service over %d stops (%s)\n", job->problem.city->stops,
            where);
    free(where);
    return true;
}

static Status solve(RedesignRun *run, Error *error) {
    bool front = run->job.options.front;
    Journal journal =
        progress_journal(&run->bar, redesign_destination(&run->job, run->out), run->job.began);
    RedesignResult result;
    bool ok = redesign_run(&run->job, redesign_follow(&run->job, &journal), &result, error);
    progress_clear(&run->bar);
    Status status = !ok     ? status_of(error)
                    : front ? deliver_service_front(run, &journal, &result, error)
                            : deliver_service(run, &journal, &result, error);
    if (!journal_close(&journal, status == STATUS_DONE || (status == STATUS_INFEASIBLE && !front),
                       error))
        status = status_of(error);
    redesign_result_free(&result);
    return status;
}

Status run_redesign(Flags *flags, Error *error) {
    RedesignOptions options = redesign_defaults();
    RedesignRun run = {0};
    Lists lists = {0};
    int method = 0;
    ADD_FLAGS(flags,
              {"CITY", .text = &options.problem.city,
               .help = "a folder with nodes, links and demand files, and from an import its walks "
                       "and today's service"});
    add_aim_flags(flags, &options);
    add_rule_flags(flags, &options, &lists);
    add_service_flags(flags, &options.service);
    add_run_flags(flags, &run, &options, &method);
    if (!flags_parse(flags, error))
        return status_of(error);
    options.settings.method = (Method)(METHOD_ANNEAL + method);
    options.keep = (TextItems){lists.keep.count, lists.keep.items};
    options.require = (TextItems){lists.require.count, lists.require.items};
    options.avoid = (TextItems){lists.avoid.count, lists.avoid.items};
    Status status = start(&run, &options, error) ? solve(&run, error) : status_of(error);
    redesign_close(&run.job);
    return status;
}
