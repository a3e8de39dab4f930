#include "train/network_rollout.h"

#include <stdlib.h>

#include "base/memory.h"
#include "evo/redesign/audit.h"
#include "evo/redesign/headways.h"

enum { HEADWAY_ROUNDS = 3 };

/* The cost function's own penalty is so steep that a policy would learn little but to avoid it. */
static const double PENALTY = 0.02, STOPS_A_VIOLATION = 4;

Environment environment_new(const Instance *instance, Worker *worker) {
    Environment environment = {instance, .worker = worker};
    if (!instance->for_service)
        environment.evaluator = evaluator_new(worker, 1, &instance->problem);
    return environment;
}

static double penalised(double cost, int violations) {
    return cost * (1 + (violations > 0) * PENALTY);
}

static void price_service(ServiceCost *own, const Audit *audit) {
    const int *counts = audit->violations.counts;
    int violations = counts[RULE_WALK] + (counts[RULE_JOURNEYS] > 0);
    /* Rounded headways leave some buses over, which are worth about what waiting is. */
    double spent = audit->values.costs[OPERATOR_COST] / own->instance->buses;
    own->cost =
        penalised(audit->values.costs[RIDER_COST] * pow(spent, spent > 1 ? 1 : 0.25), violations);
    own->feasible = !violations;
}

bool find_service_costs(Worker *worker, int count, ServiceCost *all, Error *error) {
    Network *retimed = NEW(Network, count);
    BusSharing *sharings = NEW(BusSharing, count);
    Audited *audits = NEW(Audited, count);
    for (int i = 0; i < count; i++) {
        const Instance *instance = all[i].instance;
        retimed[i] = instance_network(instance);
        network_copy(&retimed[i], all[i].network);
        sharings[i] = (BusSharing){&instance->service, instance->journeys, instance->buses,
                                   .network = &retimed[i]};
        audits[i] = (Audited){&instance->rules, .network = &retimed[i]};
    }
    bool ok = share_out_buses_together(worker, count, sharings, HEADWAY_ROUNDS, &NO_WATCH, error) &&
              (!worker || audit_networks(worker, count, audits, error));
    for (int i = 0; i < count; i++) {
        if (!worker)
            audits[i].audit = audit_network(audits[i].rules, &retimed[i]);
        price_service(&all[i], &audits[i].audit);
        network_free(&retimed[i]);
    }
    free(retimed);
    free(sharings);
    free(audits);
    return ok;
}

static double routes_cost(const Environment *environment, const Network *network, int *violations) {
    const Instance *instance = environment->instance;
    const Problem *problem = &instance->problem;
    const LinkGraph *graph = &instance->route_graph;
    Outcome outcome = problem_outcome(problem, network, 0, 0);
    if (problem->alpha > 0)
        evaluate(&environment->evaluator, environment->worker, 1, &(Candidate){0, network},
                 &outcome);
    *violations = outcome.stops_outside_limits + instance_joins(instance, network);
    double unconnected = (double)outcome.unconnected_pairs / problem->city->demand_pairs;
    double mending = STOPS_A_VIOLATION * *violations;
    return problem_cost(problem, problem->limits.routes,
                        outcome.trip_minutes +
                            (2 * unconnected + mending / graph->stops / 4) * graph->trip_unit,
                        outcome.route_minutes + mending * graph->link_unit);
}

double network_cost(const Environment *environment, const Network *network, bool *feasible) {
    ServiceCost found = {environment->instance, .network = network};
    if (environment->instance->for_service) {
        find_service_costs(NULL, 1, &found, &(Error){0}); /* only a GPU can fail */
    } else {
        int violations;
        double cost = routes_cost(environment, network, &violations);
        found.cost = penalised(cost, violations);
        found.feasible = !violations;
    }
    if (feasible)
        *feasible = found.feasible;
    return found.cost;
}

void judge_rollout(const Environment *environment, NetworkRollout *rollout) {
    rollout->cost = network_cost(environment, &rollout->network, &rollout->feasible);
}

LinkJob plan_rollout(const Environment *environment, Rng *rng, NetworkRollout *rollout) {
    const LinkGraph *graph = instance_graph(environment->instance);
    Arena *host = &environment->worker->host;
    Rng *own = TAKE(host, Rng, 1);
    uint32_t label = rng_next(rng);
    *own = rng_fork(*rng, label);
    *rollout = (NetworkRollout){instance_network(environment->instance),
                                .draws = TAKE(host, LinkDraw, graph->routes)};
    for (int r = 0; r < graph->routes; r++)
        rollout->draws[r] = (LinkDraw){own, network_add(&rollout->network),
                                       .trajectory = trajectory_new(graph, 0, host)};
    return (LinkJob){
        LINKS_BUILD, graph, .states = graph->routes, .count = 1, .draws = rollout->draws,
        .rng = own};
}

static bool draw_route(const Environment *environment, const Policy *policy,
                       const NetworkRollout *rollout, int route, Error *error) {
    Worker *worker = environment->worker;
    WorkerMark mark = worker_mark(worker);
    Network before = {.count = route, .routes = rollout->network.routes};
    LinkState state = observe_links(instance_graph(environment->instance), &before, &worker->host);
    LinkPass pass = {&(Tape){.worker = worker}, policy, .count = 1, .states = &state};
    bool ok = draw_routes(&pass, 1, &rollout->draws[route], error);
    worker_rewind(worker, mark);
    return ok;
}

bool build_service(const Environment *environment, const Policy *policy, Rng *rng,
                   NetworkRollout *rollout, Error *error) {
    const Instance *instance = environment->instance;
    LineBuilder builder = {&instance->lines, policy, environment->worker, .watch = &NO_WATCH};
    *rollout = (NetworkRollout){.network = instance_network(instance)};
    return build_lines(&builder, instance_graph(instance)->routes, rng, &rollout->network, error);
}

static bool build_routes(const Environment *environment, const Policy *policy, Rng *rng,
                         NetworkRollout *rollout, Error *error) {
    plan_rollout(environment, rng, rollout);
    for (int r = 0; r < rollout->network.count; r++)
        if (!draw_route(environment, policy, rollout, r, error))
            return false;
    return true;
}

bool roll_out_network(const Environment *environment, const Policy *policy, Rng *rng,
                      NetworkRollout *rollout, Error *error) {
    bool ok = (environment->instance->for_service ? build_service : build_routes)(
        environment, policy, rng, rollout, error);
    if (ok)
        judge_rollout(environment, rollout);
    return ok;
}
