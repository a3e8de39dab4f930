#include "evo/redesign/redesign.h"

#include <stdlib.h>

#include "base/memory.h"
#include "evo/anneal/anneal.h"
#include "evo/anneal/policy_routes.h"
#include "evo/pareto/front.h"
#include "evo/redesign/door_to_door_objective.h"
#include "evo/redesign/first_service.h"
#include "evo/redesign/naming.h"

/* At the cheap end of a front, riders count for this share of what the buses do. Only their
 * journeys show whether a service connects the city, so they cannot be left out. */
static const double RIDERS_AT_THE_CHEAP_END = 0.05;

typedef struct {
    const Device *device;
    const ServiceProblem *problem;
    const RedesignSettings *settings;
    const Watch *watch;
    Redesign *result;

    JourneyRules exact;
    Network start;
    Planner planner;
    Annealer annealer;
    ParetoArchive front;
} Job;

/* The policy is shown the lines that run, and an offer gets the headway of one of them. */
static bool build_lines(const void *context, const Network *others, int count, Network *offers,
                        Rng *rng, Error *error) {
    const Job *job = context;
    Network running = {.room = others->room, .routes = NEW(Route, others->count)};
    for (int r = 0; r < others->count; r++)
        if (others->routes[r].length >= 2)
            running.routes[running.count++] = others->routes[r];
    RouteSource policy = policy_routes(&job->planner);
    bool ok = policy.build(policy.context, &running, count, offers, rng, error);
    const LineChoices *choices = &job->problem->choices;
    for (int i = 0; i < offers->count; i++) {
        double minutes =
            running.count ? line_headway(choices, &running.routes[quick_below(rng, running.count)])
                          : INFINITY;
        offers->routes[i].headway = nearest_headway(choices, minutes);
    }
    free(running.routes);
    return ok;
}

static Goal goal_for(const Job *job) {
    if (job->settings->aim == AIM_CHEAPEST)
        return goal_within(RIDER_COST, job->problem->today_score.perceived);
    return goal_within(OPERATOR_COST, job->settings->buses);
}

static bool open_annealer(Job *job, Error *error) {
    const ServiceProblem *problem = job->problem;
    const RedesignSettings *settings = job->settings;
    AnnealTask task = anneal_task(job->device, &problem->problem, &settings->settings, job->watch);
    Rng rng = settings_stream(&settings->settings, FOR_SAMPLES);
    if (!islands_agree(&problem->problem, problem->room, "redesign", error) ||
        !first_service(problem, settings->buses, &rng, &job->start, error))
        return false;
    job->exact = journey_rules_new(problem, problem->exact);
    task.objective = &door_to_door_objective;
    task.input.options = &job->exact;
    task.input.room = problem->room;
    task.lines = &problem->choices;
    task.goal = goal_for(job);
    task.params = settings->settings.params ? *settings->settings.params : service_search_params();
    task.start = &job->start;
    task.on_best = settings->on_best;
    if (settings->policy) {
        if (!planner_open(&job->planner, job->device, &problem->problem, settings->policy,
                          settings->settings.batch_size, job->watch, error))
            return false;
        task.policy = (RouteSource){build_lines, job};
    }
    return annealer_open(&job->annealer, &task, error);
}

/* With the buses that `score` gives, which the search rounds down a little. */
static void keep_front(Job *job) {
    const ServiceProblem *problem = job->problem;
    Goal budget = goal_for(job);
    for (Individual *entry = job->front.entries; entry < job->front.entries + job->front.count;
         entry++) {
        if (goal_excess(&budget, &entry->values))
            continue;
        Service service = service_of_network(problem, &entry->network);
        if (!problem->rules.whole_buses)
            entry->values.costs[OPERATOR_COST] =
                service_buses(&service, problem->city, problem->rules.layover);
        service_free(&service);
        archive_offer(&job->result->front, &entry->network, &entry->values);
    }
}

static bool search(Job *job, Error *error) {
    Annealer *annealer = &job->annealer;
    if (job->settings->aim != AIM_FRONT) {
        anneal(annealer, annealer_share_left(annealer));
        return annealer_finish(annealer, error);
    }
    const double *costs = annealer->best.values.costs;
    double weight = RIDERS_AT_THE_CHEAP_END * costs[OPERATOR_COST] / costs[RIDER_COST];
    if (!trace_front(annealer, (Goal){{fmax(weight, 1e-6), 1}, INFINITY}, &job->front, error))
        return false;
    keep_front(job);
    return true;
}

static bool run(void *context, Error *error) {
    Job *job = context;
    Redesign *result = job->result;
    if (!open_annealer(job, error) || !search(job, error))
        return false;
    result->best = task_network(&job->annealer.task);
    network_copy(&result->best, &job->annealer.best.network);
    result->audit = audit_network(&job->exact, &result->best);
    result->tried = annealer_tried(&job->annealer);
    return islands_count(&result->tried, error);
}

bool redesign(const Device *device, ServiceProblem *problem, const RedesignSettings *settings,
              const Watch *watch, Redesign *result, Error *error) {
    *result = (Redesign){0};
    /* At this charge, the search's cost is below today's just when the reported time is. */
    if (settings->aim == AIM_CHEAPEST)
        problem->unserved_minutes = problem->today_score.perceived;
    problem->score_as_reported = settings->aim == AIM_FRONT;
    Job job = {device, problem, settings, watch, .result = result};
    WorkerMark mark = worker_mark(device->workers[0]);
    bool ok = memory_guard(run, &job, error);
    annealer_close(&job.annealer);
    archive_free(&job.front);
    network_free(&job.start);
    journey_rules_free(&job.exact);
    worker_rewind(device->workers[0], mark);
    return ok;
}

void redesign_free(Redesign *result) {
    network_free(&result->best);
    archive_free(&result->front);
}
