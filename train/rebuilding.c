#include "train/rebuilding.h"

#include "base/memory.h"
#include "evo/redesign/headways.h"
#include "evo/redesign/rider_cost.h"
#include "evo/redesign/tally.h"
#include "train/policy_gradient.h"

/* A state has one group of whole routes, and one that keeps a part of the old route. */
enum { GROUPS = 2 };
static const double INFEASIBLE = 1e6;

/* Judges offers for the last route of a network. Lines get the search's own estimate. */
typedef struct {
    const Environment *environment;
    Network network;
    double route_cost; /* the network's, over its routes */
    RiderCost *riders;
    Tally tally;
    double bus_price;
} Judge;

static Route *last_route(const Judge *judge) {
    return &judge->network.routes[judge->network.count - 1];
}

static void judge_open(Judge *judge, const Environment *environment, const Network *network) {
    const Instance *instance = environment->instance;
    *judge = (Judge){environment, .network = instance_network(instance)};
    network_copy(&judge->network, network);
    if (!instance->for_service) {
        judge->route_cost = network_cost(environment, network, NULL) / network->count;
        return;
    }
    judge->bus_price = share_out_buses(&instance->service, instance->journeys, instance->buses, 1,
                                       &(Watch){0}, &judge->network);
    judge->route_cost = judge->bus_price * instance->buses / network->count;
    network_copy(&judge->network, network);
    judge->riders = rider_cost_new(&instance->rules);
    judge->tally = tally_new(&instance->service);
    for (int r = 0; r + 1 < network->count; r++)
        tally_route(&judge->tally, &network->routes[r], 1);
}

static void judge_close(Judge *judge) {
    if (judge->riders) {
        rider_cost_free(judge->riders);
        tally_free(&judge->tally);
    }
    network_free(&judge->network);
}

static void swap_with_last(const Network *network, int index) {
    Route chosen = network->routes[index];
    network->routes[index] = network->routes[network->count - 1];
    network->routes[network->count - 1] = chosen;
}

static void move_to_last(Judge *judge, int index, Arena *arena) {
    Route *routes = judge->network.routes, *last = last_route(judge);
    if (judge->riders) {
        tally_route(&judge->tally, last, 1);
        tally_route(&judge->tally, &routes[index], -1);
    }
    swap_with_last(&judge->network, index);
    if (!judge->riders)
        return;
    const Route **others = TAKE(arena, const Route *, judge->network.count);
    for (int r = 0; r < judge->network.count; r++)
        others[r] = &routes[r];
    Network current = {.count = 1, .routes = last};
    rider_cost_prepare(judge->riders, others, judge->network.count - 1, &current);
    rider_cost_anchor(judge->riders, &current, NULL);
}

/* An infeasible offer costs more than any feasible one. */
static double cost_with(Judge *judge, Route *offer) {
    if (offer->length < 2)
        return INFEASIBLE * INFEASIBLE;
    if (!judge->riders) {
        Route kept = *last_route(judge);
        bool feasible;
        *last_route(judge) = *offer;
        double cost = network_cost(judge->environment, &judge->network, &feasible);
        *last_route(judge) = kept;
        return cost + (feasible ? 0 : INFEASIBLE);
    }
    tally_route(&judge->tally, offer, 1);
    Violations violations = tally_violations(&judge->tally);
    double buses = tally_buses(&judge->tally);
    tally_route(&judge->tally, offer, -1);
    return rider_cost_estimate(judge->riders, &(Network){.count = 1, .routes = offer}) +
           judge->bus_price * buses + INFEASIBLE * violations_sum(&violations);
}

static void weigh_group(const Learning *learning, const Rebuilding *rebuilding, Judge *judge,
                        const LinkDraw *draws, float *weights, RebuildingResult *result) {
    int count = rebuilding->rollouts;
    double *costs = TAKE(&learning->environment->worker->host, double, count), least = INFINITY,
           mean = 0;
    double groups = GROUPS * rebuilding->states, logs = 0, decisions = 0;
    for (int i = 0; i < count; i++) {
        least = fmin(least, costs[i] = cost_with(judge, draws[i].route));
        result->feasible += (costs[i] < INFEASIBLE / 2) / groups / count;
        logs += draws[i].log_probability;
        decisions += draws[i].trajectory.count;
    }
    for (int i = 0; i < count; i++) {
        weights[i] =
            (float)(rank_utility(costs, count, i) - rebuilding->entropy * draws[i].log_probability);
        mean += (double)weights[i] / count;
    }
    for (int i = 0; i < count; i++) {
        result->loss += (mean - weights[i]) * draws[i].log_probability / groups / count;
        weights[i] =
            (float)((mean - weights[i]) * learning->share / groups / count / TYPICAL_DECISIONS);
    }
    double gain = (cost_with(judge, last_route(judge)) - least) / judge->route_cost;
    result->gain += fmax(gain, 0) / groups;
    result->shortfall += fmin(fmax(-gain, 0), 1) / groups;
    result->entropy -= logs / decisions / groups;
}

static LinkDraw *draws_new(const Learning *learning, int count) {
    const LinkGraph *graph = instance_graph(learning->environment->instance);
    Arena *host = &learning->environment->worker->host;
    LinkDraw *draws = TAKE(host, LinkDraw, count);
    for (int i = 0; i < count; i++) {
        draws[i] = (LinkDraw){learning->rng, TAKE(host, Route, 1),
                              .trajectory = trajectory_new(graph, 0, host)};
        draws[i].route->stops = TAKE(host, Stop, graph->room);
    }
    return draws;
}

/* Chooses the route to rebuild and the part of it to keep, as LINKS_REBUILD does. Returns the place
 * that the route had. */
static int open_state(Judge *judge, Rng *rng, int rollouts, LinkDraw *draws) {
    Arena *host = &judge->environment->worker->host;
    int index = rng_below(rng, judge->network.count);
    move_to_last(judge, index, host);
    Route kept = keep_part(last_route(judge), rng, host);
    for (int i = rollouts; i < GROUPS * rollouts; i++)
        draws[i].trajectory.kept = kept;
    return index;
}

static const float *weigh_state(const Learning *learning, const Rebuilding *rebuilding,
                                Judge *judge, const LinkDraw *draws, RebuildingResult *result) {
    int count = GROUPS * rebuilding->rollouts;
    float *weights = TAKE(&learning->environment->worker->host, float, count);
    for (int first = 0; first < count; first += rebuilding->rollouts)
        weigh_group(learning, rebuilding, judge, draws + first, weights + first, result);
    return weights;
}

/* Drawing and learning share one pass. */
static bool rebuild_one(const Learning *learning, const Rebuilding *rebuilding, Judge *judge,
                        RebuildingResult *result, Error *error) {
    Worker *worker = learning->environment->worker;
    int count = GROUPS * rebuilding->rollouts;
    LinkDraw *draws = draws_new(learning, count);
    open_state(judge, learning->rng, rebuilding->rollouts, draws);
    Network others = {.count = judge->network.count - 1, .routes = judge->network.routes};
    LinkState state =
        observe_links(instance_graph(judge->environment->instance), &others, &worker->host);
    Tape tape = {.worker = worker, .recording = learning->gradient != NULL};
    LinkPass pass = {&tape, learning->policy, learning->gradient, .count = 1, .states = &state};
    link_pass_run(&pass);
    if (!draw_routes(&pass, count, draws, error))
        return false;
    const float *weights = weigh_state(learning, rebuilding, judge, draws, result);
    if (tape.recording)
        descend(&tape, replay_draws(&pass, count, draws), weights);
    return true;
}

bool learn_rebuilding(const Learning *learning, Rebuilding rebuilding, const Network *network,
                      RebuildingResult *result, Error *error) {
    Worker *worker = learning->environment->worker;
    Judge judge;
    bool ok = true;
    *result = (RebuildingResult){0};
    judge_open(&judge, learning->environment, network);
    for (int s = 0; ok && s < rebuilding.states; s++) {
        WorkerMark mark = worker_mark(worker);
        ok = rebuild_one(learning, &rebuilding, &judge, result, error);
        worker_rewind(worker, mark);
    }
    judge_close(&judge);
    return ok;
}

LinkJob plan_rebuilding(const Learning *learning, Rebuilding rebuilding, const Network *network) {
    int count = GROUPS * rebuilding.rollouts;
    return (LinkJob){.task = LINKS_REBUILD,
                     .graph = instance_graph(learning->environment->instance),
                     .network = *network,
                     .states = rebuilding.states,
                     .count = count,
                     .draws = draws_new(learning, rebuilding.states * count),
                     .rng = learning->rng,
                     .state_rngs =
                         TAKE(&learning->environment->worker->host, Rng, rebuilding.states)};
}

/* The judge's network goes with it, so the jobs' networks are the given one's routes, reordered. */
LinkJobList weigh_offers(const Learning *learning, Rebuilding rebuilding, const LinkJob *drawn,
                         RebuildingResult *result) {
    Arena *host = &learning->environment->worker->host;
    LinkJobList jobs = {drawn->states, TAKE(host, LinkJob, drawn->states)};
    Network order = drawn->network;
    Judge judge;
    *result = (RebuildingResult){0};
    judge_open(&judge, learning->environment, &order);
    for (int s = 0; s < drawn->states; s++) {
        LinkDraw *draws = drawn->draws + s * drawn->count;
        int index = open_state(&judge, &drawn->state_rngs[s], rebuilding.rollouts, draws);
        order = network_alias(&order, host);
        swap_with_last(&order, index);
        Network others = {.count = order.count - 1, .routes = order.routes};
        jobs.list[s] = learning_job(learning, others, drawn->count, draws,
                                    weigh_state(learning, &rebuilding, &judge, draws, result));
    }
    judge_close(&judge);
    return jobs;
}
