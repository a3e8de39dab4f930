#include "evo/anneal/policy_routes.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

typedef struct {
    const Device *device;
    Builder builder;
    Episode episodes[MOST_OFFERS];
} Job;

static bool build_on_gpu(void *context, Error *error) {
    Job *job = context;
    Worker *worker = job->device->workers[0];
    job->device->backend->adopt(worker->queue);
    return add_route(&job->builder, worker, job->builder.copies, job->episodes, error);
}

static bool build_on_device(Job *job, Error *error) {
    if (!job->device->backend->wide)
        return add_route(&job->builder, device_worker(job->device), job->builder.copies,
                         job->episodes, error);
    bool ok;
#pragma omp critical(gpu)
    ok = memory_guard(build_on_gpu, job, error); /* or a failure would leave the lock held */
    return ok;
}

/* Each episode's network borrows the other routes, and an offer's room for one more. */
static bool build(const void *context, const Network *others, int count, Network *offers, Rng *rng,
                  Error *error) {
    const Planner *planner = context;
    Job job = {.device = planner->device, .builder = planner->builder};
    job.builder.copies = count;
    /* A route that left a gap would be refused. */
    job.builder.link_demand |= !policy_connects_demand(job.builder.policy);
    int size = others->count + 1;
    Route *routes = NEW(Route, count * size);
    Network networks[MOST_OFFERS];
    for (int i = 0; i < count; i++) {
        networks[i] = (Network){others->count, size, others->room, routes + (size_t)i * size};
        memcpy(networks[i].routes, others->routes, (size_t)others->count * sizeof *routes);
        networks[i].routes[others->count] = offers->routes[i];
        job.episodes[i] = (Episode){0, &networks[i], rng_fork(*rng, rng->position++)};
    }
    bool ok = build_on_device(&job, error);
    offers->count = ok ? count : 0;
    for (int i = 0; i < offers->count; i++)
        offers->routes[i] = networks[i].routes[others->count];
    free(routes);
    return ok;
}

RouteSource policy_routes(const Planner *planner) {
    return (RouteSource){build, planner};
}
