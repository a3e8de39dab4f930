/* A link-by-link policy, or the unlearned rule, as the annealer's source of routes. */
#pragma once

#include "evo/anneal/task.h"
#include "infer/links/link_pass.h"
#include "kernels/device.h"

typedef struct {
    const Device *device;
    const LinkGraph *graph;
    const Policy *policy;     /* NULL for the rule */
    const LineChoices *lines; /* NULL unless routes have headways */
} LinkRoutes;

/* Half of its offers are new routes, and half keep a part of the current one. */
RouteSource link_routes(const LinkRoutes *source);

/* The rule runs only on the CPU. Returns `device` if that is one, and else `host`, which it opens
 * and the caller closes; or NULL on failure. */
const Device *device_for_rule(const Device *device, const AnnealTask *task, Device *host,
                              Error *error);

/* Of a search's network, whose given routes may have headways of their own. */
LinkState observe_search(const LinkGraph *graph, const LineChoices *lines, const Network *network,
                         Arena *arena);
