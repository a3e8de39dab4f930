#include "evo/plan.h"

#include <omp.h>

#include "base/memory.h"
#include "evo/anneal/anneal.h"
#include "evo/anneal/brief.h"
#include "evo/anneal/link_routes.h"
#include "evo/anneal/policy_routes.h"
#include "evo/ea/paper.h"
#include "evo/pareto/front.h"
#include "transit/eval/score.h"

/* What a search holds, so that all is freed however it ends. */
typedef struct {
    const Device *device;
    Problem problem;
    const Policy *policy;
    PlanSettings settings;
    const Watch *watch;
    bool brief;
    Planner planner;
    Device host;     /* for the unlearned rule, if the search's own device is a GPU */
    LinkGraph graph; /* for the rule too */
    LinkRoutes links;
    Annealer annealer;
    Plan *plan;
    Front *front;
} Job;

AnnealTask anneal_task(const Device *device, const Problem *problem, const PlanSettings *settings,
                       const Watch *watch) {
    bool gpu = device->backend->wide;
    Error unused;
    return (AnnealTask){
        .objective = settings->objective ? settings->objective : OBJECTIVES[0],
        .input = {.problem = problem,
                  .backend = gpu ? choose_cpu(NULL, &unused) : device->backend,
                  .room = settings_room(settings, problem)},
        .goal = settings_goal(settings, problem),
        .params = settings_params(settings),
        .watch = watch,
        .rng = settings_stream(settings, FOR_SEARCH),
        .threads = gpu ? omp_get_max_threads() : device->threads,
        .chains = settings->population,
        .iterations = settings->iterations,
        .allow_duplicates = settings->allow_duplicates,
        .start = settings->start,
    };
}

/* The benchmark's objective has scored a feasible network already, which is slow on a large city.
 */
static Outcome outcome_of(const Job *job, const Network *network, const Values *values) {
    if (values->violations || job->annealer.task.objective != OBJECTIVES[0])
        return score_network(&job->problem, network).outcome;
    return problem_outcome(&job->problem, network, values->costs[RIDER_COST], 0);
}

static void keep_best(void *context, const Network *network, const Values *values) {
    const Job *job = context;
    const Keeper *keeper = &job->settings.keeper;
    if (keeper->keep)
        keeper->keep(keeper->context, &(Solution){*network, outcome_of(job, network, values)});
}

/* Annealing needs a planner only for its policy, for which a brief search has no time. */
static bool prepare(Job *job, bool *skipped_policy, Error *error) {
    const PlanSettings *settings = &job->settings;
    job->brief = method_anneals(settings->method) && !settings->iterations &&
                 time_is_brief(&job->problem, job->watch);
    const Policy *wanted = method_needs_policy(settings->method) ? job->policy : NULL;
    const Policy *policy = job->brief ? NULL : wanted;
    *skipped_policy = policy != wanted;
    if ((policy || !method_anneals(settings->method)) &&
        !settings_planner(&job->planner, job->device, &job->problem, policy, settings, job->watch,
                          error))
        return false;
    return islands_agree(&job->problem, settings_room(settings, &job->problem),
                         METHOD_NAMES[settings->method], error);
}

/* The rule takes the place of a policy where one would pay. */
static bool offer_the_rule(Job *job, AnnealTask *task, Error *error) {
    Workload work = {&job->problem, task->goal, .threads = 1};
    if (!schedule_for(&task->params, work).link_rule || job->brief)
        return true;
    const Device *device = device_for_rule(job->device, task, &job->host, error);
    if (!device)
        return false;
    job->links = (LinkRoutes){device, .graph = &job->graph};
    if (link_graph_open(&job->graph, &job->problem, NULL, job->watch, &device->workers[0]->host) &&
        job->graph.start_count)
        task->policy = link_routes(&job->links);
    return true;
}

static bool make_task(Job *job, Goal goal, AnnealTask *task, Error *error) {
    *task = anneal_task(job->device, &job->problem, &job->settings, job->watch);
    task->goal = goal;
    task->on_best = (Observer){keep_best, job};
    const Planner *planner = &job->planner;
    const Policy *policy = planner->builder.policy;
    if (!policy)
        return offer_the_rule(job, task, error);
    job->links = (LinkRoutes){job->device, planner->cities.link_graphs, .policy = policy};
    if (planner->cities.complete)
        task->policy = policy->model->links ? link_routes(&job->links) : policy_routes(planner);
    return true;
}

static bool plan_by_annealing(Job *job, Error *error) {
    Annealer *annealer = &job->annealer;
    Plan *plan = job->plan;
    AnnealTask task;
    if (!make_task(job, settings_goal(&job->settings, &job->problem), &task, error))
        return false;
    if (!(job->brief ? anneal_briefly : annealer_open)(annealer, &task, error))
        return false;
    plan->initial = outcome_of(job, &annealer->initial.network, &annealer->initial.values);
    if (!job->brief)
        anneal(annealer, annealer_share_left(annealer));
    if (!annealer_finish(annealer, error))
        return false;
    plan->samples = annealer->count;
    plan->mutations = annealer_tried(annealer);
    plan->best.network = task_network(&annealer->task);
    network_copy(&plan->best.network, &annealer->best.network);
    plan->best.outcome = outcome_of(job, &annealer->best.network, &annealer->best.values);
    return annealer_check_distinct(annealer, error);
}

static bool run_plan(void *context, Error *error) {
    Job *job = context;
    return prepare(job, &job->plan->skipped_policy, error) &&
           (method_anneals(job->settings.method)
                ? plan_by_annealing(job, error)
                : plan_as_the_paper(&job->planner, &job->settings, job->plan, error)) &&
           islands_count(&job->plan->samples, error) && islands_count(&job->plan->mutations, error);
}

static bool run_front(void *context, Error *error) {
    Job *job = context;
    AnnealTask task;
    if (!prepare(job, &job->front->skipped_policy, error) ||
        !make_task(job, goal_within(OPERATOR_COST, INFINITY), &task, error) ||
        !annealer_open(&job->annealer, &task, error) ||
        !trace_front(&job->annealer, goal_within(RIDER_COST, INFINITY), &job->front->archive,
                     error))
        return false;
    job->front->tried = annealer_tried(&job->annealer);
    return islands_count(&job->front->tried, error);
}

static bool run(Job *job, bool (*work)(void *job, Error *error), Error *error) {
    WorkerMark mark = worker_mark(job->device->workers[0]);
    bool ok = memory_guard(work, job, error);
    annealer_close(&job->annealer);
    device_close(&job->host);
    worker_rewind(job->device->workers[0], mark);
    return ok;
}

bool plan_network(const Device *device, const Problem *problem, const Policy *policy,
                  PlanSettings settings, const Watch *watch, Plan *plan, Error *error) {
    *plan = (Plan){.linked_demand = settings.link_demand};
    Job job = {device, problem_as_felt(*problem), policy, settings, watch, .plan = plan};
    return run(&job, run_plan, error);
}

bool find_front(const Device *device, const Problem *problem, const Policy *policy,
                PlanSettings settings, const Watch *watch, Front *front, Error *error) {
    *front = (Front){0};
    Job job = {device, *problem, policy, settings, watch, .front = front};
    return run(&job, run_front, error);
}
