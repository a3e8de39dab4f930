#include "evo/anneal/policy_routes.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { OFFERS = 8 };

typedef struct {
    const Device *device;
    WorkOnDevice *work;
    void *context;
} Turn;

static bool take_turn(void *context, Error *error) {
    const Turn *turn = context;
    Worker *worker = turn->device->workers[0];
    turn->device->backend->adopt(worker->queue);
    return turn->work(turn->context, worker, error);
}

bool with_own_worker(const Device *device, WorkOnDevice *work, void *context, Error *error) {
    if (!device->backend->wide)
        return work(context, device_worker(device), error);
    Turn turn = {device, work, context};
    bool ok;
#pragma omp critical(gpu)
    ok = memory_guard(take_turn, &turn, error); /* or a failure would leave the lock held */
    return ok;
}

typedef struct {
    Builder builder;
    Episode episodes[OFFERS];
} Job;

static bool add_routes(void *context, Worker *worker, Error *error) {
    Job *job = context;
    return add_route(&job->builder, worker, job->builder.copies, job->episodes, error);
}

/* Each episode's network borrows the other routes, and an offer's room for one more. */
static bool build(const void *context, const RouteRequest *request, Error *error) {
    const Planner *planner = context;
    const Network *others = request->others;
    Network *offers = request->offers;
    Job job = {.builder = planner->builder};
    int count = job.builder.copies = request->count, size = others->count + 1;
    /* A route that left a gap would be refused. */
    job.builder.link_demand |= !policy_connects_demand(job.builder.policy);
    Route *routes = NEW(Route, count * size);
    Network networks[OFFERS];
    for (int i = 0; i < count; i++) {
        networks[i] = (Network){others->count, size, others->room, routes + (size_t)i * size};
        memcpy(networks[i].routes, others->routes, (size_t)others->count * sizeof *routes);
        networks[i].routes[others->count] = offers->routes[i];
        job.episodes[i] =
            (Episode){0, &networks[i], rng_fork(*request->rng, request->rng->position++)};
    }
    bool ok = with_own_worker(planner->device, add_routes, &job, error);
    offers->count = ok ? count : 0;
    for (int i = 0; i < offers->count; i++)
        offers->routes[i] = networks[i].routes[others->count];
    free(routes);
    return ok;
}

RouteSource policy_routes(const Planner *planner) {
    return (RouteSource){build, planner, .offers = OFFERS};
}
