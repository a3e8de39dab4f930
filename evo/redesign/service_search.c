#include "evo/redesign/service_search.h"

#include "evo/redesign/first_service.h"
#include "evo/redesign/sampled_start.h"
#include "infer/links/link_jobs.h"

/* First services are judged in single precision, and must still meet a cap exactly. */
static const double WITHIN_ROUNDING = 0.999;

SearchParams redesign_params(const PlanSettings *settings) {
    return settings->params ? *settings->params : service_search_params();
}

Schedule redesign_schedule(const ServiceProblem *problem, const PlanSettings *settings) {
    SearchParams params = redesign_params(settings);
    return schedule_for(&params,
                        (Workload){&problem->problem, goal_of(&problem->problem), .threads = 1,
                                   .destinations = problem->exact->blocks * BLOCK_DESTINATIONS});
}

static AnnealTask task_for(ServiceSearch *search, const Device *device,
                           const RedesignSettings *settings, const Watch *watch) {
    const ServiceProblem *problem = search->problem;
    AnnealTask task = anneal_task(device, &problem->problem, &settings->settings, watch);
    task.objective = &door_to_door_objective;
    task.input.room = problem->room;
    task.lines = &problem->choices;
    task.goal = settings->aim == AIM_CHEAPEST
                    ? goal_within(RIDER_COST, problem->today_score.perceived)
                    : goal_within(OPERATOR_COST, settings->buses);
    task.params = redesign_params(&settings->settings);
    search->objective = (DoorToDoorOptions){
        &search->exact, redesign_schedule(problem, &settings->settings).sampled_destinations};
    task.input.options = &search->objective;
    task.start = &search->start;
    task.on_best = settings->on_best;
    task.alone = settings->alone;
    return task;
}

static bool starts_from_nothing(const Catalogue *catalogue) {
    for (int v = 0; v < catalogue->variant_count; v++)
        if (catalogue->variants[v].in_start)
            return false;
    return true;
}

/* Where each move is evaluated, a search has the time to find its own way from today's lines. */
static bool improve_start(ServiceSearch *search, const Device *device,
                          const RedesignSettings *settings, AnnealTask *task, Rng rng,
                          Error *error) {
    const ServiceProblem *problem = search->problem;
    const SearchParams *params = &task->params;
    bool large = redesign_schedule(problem, &settings->settings).by_estimates;
    bool builds = starts_from_nothing(&problem->catalogue) || (large && !settings->keep_start);
    bool with_graph = (builds || large || settings->policy) &&
                      line_graph_open(&search->lines, problem, settings->buses, task->watch,
                                      &device->workers[0]->host);
    if (with_graph && link_jobs_suit(settings->policy, device->workers[0]))
        link_graph_upload(&search->lines.graph, device->workers[0]);
    search->offers =
        (LinkRoutes){device, &search->lines.graph, settings->policy, &problem->choices};
    if (with_graph && (large || settings->policy))
        task->policy = link_routes(&search->offers);
    StartSampling sampling = {.device = device,
                              .problem = problem,
                              .lines = with_graph && builds ? &search->lines : NULL,
                              .policy = settings->policy,
                              .temperature = (float)params->first_service.temperature,
                              .buses = settings->buses,
                              .samples = params->first_service.samples,
                              .headway_rounds = params->first_service.headway_rounds,
                              .watch = task->watch,
                              .rng = rng};
    if (large && settings->aim == AIM_CHEAPEST)
        sampling.slowest = WITHIN_ROUNDING * task->goal.cap;
    if (!task_repeatable(task))
        sampling.last_start = clock_seconds() + params->first_service.share *
                                                    (task->watch->deadline - clock_seconds());
    double bus_share;
    if (!sample_start(&sampling, &search->start, &bus_share, error))
        return false;
    /* A large city has too few sweeps for the price to find its own level. */
    if (large && bus_share > 1e-3 && settings->aim != AIM_FRONT)
        task->params.penalties.first_price =
            settings->aim == AIM_QUICKEST ? bus_share : 1 / bus_share;
    return true;
}

bool service_search_open(ServiceSearch *search, const Device *device, ServiceProblem *problem,
                         const RedesignSettings *settings, const Watch *watch, Error *error) {
    *search = (ServiceSearch){problem, .most_routes = problem->problem.limits.routes};
    /* At this charge, the search's cost is below today's just when the reported time is. */
    if (settings->aim == AIM_CHEAPEST)
        problem->unserved_minutes = problem->today_score.perceived;
    problem->score_as_reported = settings->aim == AIM_FRONT;
    search->exact = journey_rules_new(problem, problem->exact);
    AnnealTask task = task_for(search, device, settings, watch);
    Rng rng = settings_stream(&settings->settings, FOR_SAMPLES);
    if (settings->alone)
        task.rng = rng_fork(rng = (Rng){.seed = settings->settings.seed}, FOR_SEARCH);
    device = settings->policy ? device : device_for_rule(device, &task, &search->host, error);
    if (!device || !first_service(problem, settings->buses, &rng, &search->start, error) ||
        (isfinite(settings->buses) &&
         !improve_start(search, device, settings, &task, rng_fork(rng, FOR_SAMPLES), error)))
        return false;
    int lines = search->start.count;
    while (lines > 0 && !search->start.routes[lines - 1].length)
        lines--;
    /* Islands exchange networks, which must then be of one size. */
    if (!settings->alone && !islands_largest(&lines, error))
        return false;
    service_problem_fit(problem, lines, &search->start);
    return annealer_open(&search->annealer, &task, error);
}

void service_search_close(ServiceSearch *search) {
    annealer_close(&search->annealer);
    network_free(&search->start);
    journey_rules_free(&search->exact);
    device_close(&search->host);
    if (search->problem)
        search->problem->problem.limits.routes = search->most_routes;
}
