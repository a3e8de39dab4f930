#include "evo/anneal/link_routes.h"

#include "evo/anneal/policy_routes.h"

LinkState observe_search(const LinkGraph *graph, const LineChoices *lines, const Network *network,
                         Arena *arena) {
    if (!lines)
        return observe_links(graph, network, arena);
    Network view = {.routes = TAKE(arena, Route, network->count)};
    for (const Route *route = network->routes; route != network_end(network); route++)
        if (route->length) {
            view.routes[view.count] = *route;
            view.routes[view.count++].headway = nearest_headway(lines, line_headway(lines, route));
        }
    return observe_links(graph, &view, arena);
}

typedef struct {
    const LinkRoutes *source;
    const RouteRequest *request;
} Job;

static bool draw_offers(void *context, Worker *worker, Error *error) {
    const LinkRoutes *source = ((const Job *)context)->source;
    const RouteRequest *request = ((const Job *)context)->request;
    const Route *current = request->current;
    Network *offers = request->offers;
    WorkerMark mark = worker_mark(worker);
    LinkState state = observe_search(source->graph, source->lines, request->others, &worker->host);
    LinkPass pass = {&(Tape){.worker = worker}, source->policy, .count = 1, .states = &state};
    LinkDraw draws[MOST_OFFERS];
    for (int i = 0; i < request->count; i++) {
        draws[i] = (LinkDraw){request->rng, &offers->routes[i],
                              .trajectory = trajectory_new(source->graph, 0, &worker->host)};
        if (i % 2 && current && !current->given && runs_along_links(source->graph, current))
            draws[i].trajectory.kept = keep_part(current, request->rng, &worker->host);
    }
    bool ok = draw_routes(&pass, request->count, draws, error);
    offers->count = 0;
    for (int i = 0; ok && i < request->count; i++)
        if (draws[i].route->length >= 2)
            route_copy(&offers->routes[offers->count++], draws[i].route);
    worker_rewind(worker, mark);
    return ok;
}

static bool build(const void *context, const RouteRequest *request, Error *error) {
    const LinkRoutes *source = context;
    return with_own_worker(source->device, draw_offers, &(Job){source, request}, error);
}

RouteSource link_routes(const LinkRoutes *source) {
    return (RouteSource){build, source, MOST_OFFERS, .lean = source->policy != NULL};
}

const Device *device_for_rule(const Device *device, const AnnealTask *task, Device *host,
                              Error *error) {
    if (!device->backend->wide)
        return device;
    return device_open(host, task->input.backend, task->threads, error) ? host : NULL;
}
