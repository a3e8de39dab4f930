#include "train/imitation.h"

#include "base/memory.h"
#include "train/policy_gradient.h"
#include "transit/model/groups.h"

/* Routes to imitate from each state, which share its pass. */
enum { TARGETS = 3 };

/* Many routes are about as good as the teacher's, so its choices are hard to foresee. The policy
 * does much better by favouring its likelier ones, and so imitates at a higher temperature. */
static const float TEMPERATURE = 2.5f;

/* The share of states that lack just one route, which may be any: those are a search's. */
static const double REBUILDING_SHARE = 0.15;

/* A teacher's routes have no order, so they are given one in which a mistake can still be mended:
 * routes that connect the city come first, and frequent lines before those that only cover it. */
static double urgency(const LinkGraph *graph, const Route *route, int *group, const bool *served) {
    int joins = 0, meets = 0;
    for (int i = 0; i < route->length; i++) {
        bool fresh = i > 0;
        for (int j = 0; fresh && j < i; j++)
            fresh = groups_find(group, route->stops[j]) != groups_find(group, route->stops[i]);
        joins += fresh;
        meets |= served[route->stops[i]];
    }
    if (!graph->lines)
        return 0.2 + joins * joins;
    double headway = graph->lines->headways[route->headway - 1];
    return (meets ? 1 : 0.02) * route->length / (headway * headway);
}

/* Routes from `placed` on are still to come. */
typedef struct {
    const LinkGraph *graph;
    Network order;
    int placed;
    int *group;
    bool *served;
    double *urgencies;
} Ordering;

static void weigh_the_rest(Ordering *ordering) {
    for (int r = ordering->placed; r < ordering->order.count; r++)
        ordering->urgencies[r] =
            urgency(ordering->graph, &ordering->order.routes[r], ordering->group, ordering->served);
}

static int draw_next(const Ordering *ordering, Rng *rng) {
    return ordering->placed + rng_weighted(rng, ordering->urgencies + ordering->placed,
                                           ordering->order.count - ordering->placed);
}

static void place(Ordering *ordering, int index) {
    Route *routes = ordering->order.routes, route = routes[index];
    routes[index] = routes[ordering->placed];
    routes[ordering->placed++] = route;
    groups_join_routes(ordering->group, &(Network){.count = 1, .routes = &route});
    for (int i = 0; i < route.length; i++)
        ordering->served[route.stops[i]] = true;
    weigh_the_rest(ordering);
}

static Ordering ordering_new(const LinkGraph *graph, const Network *network, Arena *arena) {
    Ordering ordering = {graph,
                         *network,
                         0,
                         TAKE(arena, int, graph->stops),
                         TAKE_ZEROS(arena, bool, graph->stops),
                         TAKE(arena, double, network->count)};
    ordering.order.routes = TAKE(arena, Route, network->count);
    for (int r = 0; r < network->count; r++)
        ordering.order.routes[r] = network->routes[r];
    groups_reset(ordering.group, graph->stops);
    weigh_the_rest(&ordering);
    return ordering;
}

static Trajectory any_trajectory(const LinkGraph *graph, Route route, Rng *rng, Arena *arena) {
    Route turned = route;
    turned.stops = TAKE(arena, Stop, route.length);
    route_copy(&turned, &route);
    if (rng_below(rng, 2))
        route_reverse(&turned);
    return trajectory_of(graph, 0, &turned, rng_below(rng, route.length - 1), arena);
}

typedef struct {
    int states;
    double loss, decisions;
} Sums;

static void imitate(const Learning *learning, Network given, const Route targets[TARGETS],
                    Sums *sums) {
    const LinkGraph *graph = instance_graph(learning->environment->instance);
    Worker *worker = learning->environment->worker;
    WorkerMark mark = worker_mark(worker);
    Tape tape = {.worker = worker, .recording = learning->gradient != NULL};
    LinkState state = observe_links(graph, &given, &worker->host);
    LinkPass pass = {&tape,      learning->policy, learning->gradient, .temperature = TEMPERATURE,
                     .count = 1, .states = &state};
    Trajectory trajectories[TARGETS];
    float weights[TARGETS];
    for (int i = 0; i < TARGETS; i++) {
        trajectories[i] = any_trajectory(graph, targets[i], learning->rng, &worker->host);
        weights[i] = (float)(-learning->share / (TYPICAL_DECISIONS * TARGETS * sums->states));
        sums->decisions += trajectories[i].count;
    }
    link_pass_run(&pass);
    Tensor *logs = replay_routes(&pass, TARGETS, trajectories);
    const float *values = tensor_read(&tape, logs);
    for (int i = 0; i < TARGETS; i++)
        sums->loss -= values[i];
    if (tape.recording)
        descend(&tape, logs, weights);
    worker_rewind(worker, mark);
}

/* Early states come more often, as only they have a city left to connect. */
double imitate_network(const Learning *learning, const Network *network, int states) {
    const LinkGraph *graph = instance_graph(learning->environment->instance);
    Arena *host = &learning->environment->worker->host;
    Rng *rng = learning->rng;
    ArenaMark mark = arena_mark(host);
    Ordering ordering = ordering_new(graph, network, host);
    Route *routes = ordering.order.routes, targets[TARGETS];
    Sums sums = {.states = states};
    int rebuilding = 0, last = network->count - 1;
    for (int s = 0; s < states; s++)
        rebuilding += rng_uniform(rng) < REBUILDING_SHARE;
    for (int s = 0, building = states - rebuilding; s < building; s++) {
        double share = (s + (double)rng_uniform(rng)) / building;
        int wanted = min_int((int)(network->count * pow(share, graph->lines ? 1 : 1.5)), last);
        while (ordering.placed < wanted)
            place(&ordering, draw_next(&ordering, rng));
        for (int i = 0; i < TARGETS; i++)
            targets[i] = routes[draw_next(&ordering, rng)];
        imitate(learning, (Network){.count = wanted, .routes = routes}, targets, &sums);
    }
    for (int s = 0; s < rebuilding; s++) {
        int missing = rng_below(rng, network->count);
        for (int i = 0; i < TARGETS; i++)
            targets[i] = routes[missing];
        routes[missing] = routes[last];
        routes[last] = targets[0];
        imitate(learning, (Network){.count = last, .routes = routes}, targets, &sums);
    }
    arena_rewind(host, mark);
    return sums.loss / sums.decisions;
}
