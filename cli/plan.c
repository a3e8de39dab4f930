#include "cli/plan_output.h"

static void add_goal_flags(Flags *flags, PlanSettings *settings) {
    ADD_FLAGS(flags,
              {"--max-route-time", "MINUTES", .real = &settings->caps[ROUTE_TIME], .least = 1e-6,
               .most = 1e12, .help = "in place of --alpha: the quickest trips within this budget"},
              {"--max-trip-time", "MINUTES", .real = &settings->caps[TRIP_TIME], .least = 1e-6,
               .most = 1e12,
               .help = "in place of --alpha: the least route time for trips that are no slower"});
}

static void add_paper_flags(Flags *flags, PlanSettings *settings) {
    ADD_FLAGS(flags,
              {"--samples", "N", .integer = &settings->samples, .least = 1, .most = 1e6,
               .help = "networks that lc builds, and that ea, nea and pcea start from the best of "
                       "(default 100)"},
              {"--mutations", "E", .integer = &settings->mutations, .least = 1, .most = 1000,
               .help = "of each evolving network between selections (default 10)"},
              {"--greedy", .on = &settings->greedy,
               .help = "build one network from the likeliest choices, in place of --samples"},
              {"--neural-only", .on = &settings->rebuild_only,
               .help = "nea uses no mutator but the policy"},
              {"--link-demand", .on = &settings->link_demand,
               .help =
                   "built routes must link unconnected demand when they can; on by itself if no "
                   "sample is feasible"});
}

static bool check_method(const PlanSettings *settings, Error *error) {
    const char *name = METHOD_NAMES[settings->method];
    if (settings->rebuild_only && settings->method != METHOD_NEA)
        return fail_input(error, "--neural-only goes with --method nea");
    if (settings->greedy && !method_needs_policy(settings->method))
        return fail_input(error, "--greedy needs a policy, and --method %s uses none", name);
    if (method_anneals(settings->method) &&
        (settings->samples || settings->mutations || settings->greedy))
        fprintf(stderr, "note: --method %s has no use for --samples, --mutations or --greedy\n",
                name);
    return true;
}

/* A cap on one measure leaves only the other in the cost. */
static bool settle_goal(const Flags *flags, Search *search, Error *error) {
    const double *caps = search->settings.caps;
    if (caps[TRIP_TIME] <= 0 && caps[ROUTE_TIME] <= 0)
        return true;
    if ((caps[TRIP_TIME] > 0 && caps[ROUTE_TIME] > 0) || flags_given(flags, "--alpha"))
        return fail_input(error, "give only one of --alpha, --max-route-time and --max-trip-time");
    if (!method_anneals(search->settings.method))
        return fail_input(error,
                          "--max-route-time and --max-trip-time go with --method auto or anneal");
    if (caps[TRIP_TIME] > 0 && search->problem_flags.transfer_weight > 0)
        return fail_input(error, "--max-trip-time leaves only route time in the cost, so "
                                 "--transfer-weight would do nothing");
    search->problem_flags.alpha = caps[ROUTE_TIME] > 0;
    return true;
}

static Status solve(Search *search, Error *error) {
    Journal journal = {.search = search};
    search->settings.keeper = (Keeper){journal_keep, &journal};
    Watch watch = search->bar.watch;
    watch.listen = journal_listen;
    watch.listener = &journal;
    Plan plan;
    bool ok = plan_network(&search->device, &search->problem, search_policy(search),
                           search->settings, &watch, &plan, error);
    progress_clear(&search->bar);
    Status status = ok ? deliver_plan(&journal, &plan, error) : status_of(error);
    solution_free(&plan.best);
    journal_free(&journal);
    return status;
}

Status run_plan(Flags *flags, Error *error) {
    Search search = {.began = clock_seconds()};
    int method = 0;
    add_problem_flags(flags, &search.problem_flags);
    add_goal_flags(flags, &search.settings);
    ADD_FLAGS(flags,
              {"--method", "M", .choice = &method, .choices = METHOD_NAMES, .fallback = "auto",
               .help = "auto anneals with the policy's help up to 256 stops, and anneal without "
                       "it; the others are the paper's"},
              {"--out", "DIR", .text = &search.out,
               .help = "write routes.txt, metrics.json, progress.csv and report.html there"});
    add_search_flags(flags, &search);
    add_paper_flags(flags, &search.settings);
    if (!flags_parse(flags, error))
        return status_of(error);
    search.settings.method = (Method)method;
    bool ok = check_method(&search.settings, error) && settle_goal(flags, &search, error) &&
              search_open(&search, PLAN_FILES, 1, error);
    Status status = ok ? solve(&search, error) : status_of(error);
    search_close(&search);
    return status;
}
