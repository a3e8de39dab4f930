#include "cli/plan_output.h"

static void add_goal_flags(Flags *flags, PlanSettings *settings) {
    ADD_FLAGS(flags,
              {"--max-route-time", "MINUTES", .real = &settings->caps[OPERATOR_COST], .least = 1e-6,
               .most = 1e12, .help = "in place of --alpha: the quickest trips within this budget"},
              {"--max-trip-time", "MINUTES", .real = &settings->caps[RIDER_COST], .least = 1e-6,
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

static Status solve(SearchRun *run, Error *error) {
    Journal journal =
        progress_journal(&run->bar, search_destination(&run->search, run->out), run->search.began);
    PlanResult result;
    bool ok = search_plan(&run->search, search_follow(&run->search, &journal), &result, error);
    progress_clear(&run->bar);
    Status status = ok ? deliver_plan(run, &journal, &result, error) : status_of(error);
    solution_free(&result.plan.best);
    if (!journal_close(&journal, status == STATUS_DONE || status == STATUS_INFEASIBLE, error))
        status = status_of(error);
    return status;
}

Status run_plan(Flags *flags, Error *error) {
    SearchRun run = {.options = search_defaults()};
    PlanSettings *settings = &run.options.settings;
    int method = 0, objective = 0;
    add_problem_flags(flags, &run.options.problem);
    add_goal_flags(flags, settings);
    ADD_FLAGS(flags,
              {"--method", "M", .choice = &method, .choices = METHOD_NAMES,
               .fallback = METHOD_NAMES[settings->method],
               .help = "auto anneals, with the policy's help unless the city is large, and anneal "
                       "without it; the others are the paper's"},
              {"--objective", "NAME", .choice = &objective, .choices = OBJECTIVE_NAMES,
               .fallback = OBJECTIVE_NAMES[0], .help = "what annealing takes a network to cost"},
              {"--out", "DIR", .text = &run.out,
               .help = "write routes.txt, metrics.json, progress.csv and report.html there"});
    add_search_flags(flags, &run);
    add_paper_flags(flags, settings);
    if (!flags_parse(flags, error))
        return status_of(error);
    settings->method = (Method)method;
    settings->objective = OBJECTIVES[objective];
    run.options.alpha_given = flags_given(flags, "--alpha");
    Status status = start_search(&run, SEARCH_PLAN, error) ? solve(&run, error) : status_of(error);
    search_close(&run.search);
    return status;
}
