#include "evo/redesign/redesign.h"

#include "base/memory.h"
#include "evo/anneal/anneal.h"
#include "evo/pareto/front.h"
#include "evo/redesign/naming.h"

/* At the cheap end of a front, riders count for this share of what the buses do. Only their
 * journeys show whether a service connects the city, so they cannot be left out. */
static const double RIDERS_AT_THE_CHEAP_END = 0.05;

typedef struct {
    const Device *device;
    ServiceProblem *problem;
    const RedesignSettings *settings;
    const Watch *watch;
    Redesign *result;

    ServiceSearch search;
    ParetoArchive front;
} Job;

/* With the buses that `score` gives, which the search rounds down a little. */
static void keep_front(Job *job) {
    const ServiceProblem *problem = job->problem;
    Goal budget = job->search.annealer.task.goal;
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
    Annealer *annealer = &job->search.annealer;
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
    if (!islands_agree(&job->problem->problem, job->problem->room, "redesign", error) ||
        !service_search_open(&job->search, job->device, job->problem, job->settings, job->watch,
                             error) ||
        !search(job, error))
        return false;
    result->best = task_network(&job->search.annealer.task);
    network_copy(&result->best, &job->search.annealer.best.network);
    result->audit = audit_network(&job->search.exact, &result->best);
    result->tried = annealer_tried(&job->search.annealer);
    return islands_count(&result->tried, error);
}

bool redesign(const Device *device, ServiceProblem *problem, const RedesignSettings *settings,
              const Watch *watch, Redesign *result, Error *error) {
    *result = (Redesign){0};
    Job job = {device, problem, settings, watch, .result = result};
    WorkerMark mark = worker_mark(device->workers[0]);
    bool ok = memory_guard(run, &job, error);
    service_search_close(&job.search);
    archive_free(&job.front);
    worker_rewind(device->workers[0], mark);
    return ok;
}

void redesign_free(Redesign *result) {
    network_free(&result->best);
    archive_free(&result->front);
}
