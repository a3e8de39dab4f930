#include "evo/chain.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "evo/course.h"

Chain *chain_new(const Setting *setting, Rng rng) {
    const Planner *planner = setting->planner;
    const Problem *problem = planner->problem;
    int routes = problem->limits.routes;
    Chain *chain = NEW(Chain, 1);
    *chain = (Chain){.setting = setting,
                     .rng = rng,
                     .network = network_new(routes, planner->room),
                     .best = network_new(routes, planner->room),
                     .portfolio = portfolio_new(planner->builder.policy),
                     .with_policy = planner->builder.policy != NULL,
                     .times = times_new(&setting->scale),
                     .order = NEW(int, routes),
                     .hashes = NEW(uint64_t, routes + problem->fixed.count),
                     .trial = network_new(2, planner->room),
                     .offers = network_new(MOST_OFFERS, planner->room)};
    chain->links = connectivity_new(&chain->times);
    for (int r = 0; r < problem->fixed.count; r++)
        chain->hashes[routes + r] = route_hash(&problem->fixed.routes[r]);
    return chain;
}

void chain_free(Chain *chain) {
    network_free(&chain->network);
    network_free(&chain->best);
    network_free(&chain->trial);
    network_free(&chain->offers);
    times_free(&chain->times);
    connectivity_free(&chain->links);
    free(chain->order);
    free(chain->hashes);
    free(chain);
}

bool is_duplicate(const Setting *setting, const Network *network, int route) {
    const Network *fixed = &setting->planner->problem->fixed;
    const Route *own = &network->routes[route];
    if (setting->allow_duplicates)
        return false;
    for (int other = 0; other < route; other++)
        if (routes_equal(own, &network->routes[other]))
            return true;
    for (int other = 0; other < fixed->count; other++)
        if (!fixed->routes[other].one_way && routes_equal(own, &fixed->routes[other]))
            return true;
    return false;
}

int count_duplicates(const Setting *setting, const Network *network) {
    int duplicates = 0;
    for (int r = 0; r < network->count; r++)
        duplicates += is_duplicate(setting, network, r);
    return duplicates;
}

int chain_faults(Chain *chain, const Network *network) {
    const Problem *problem = chain->setting->planner->problem;
    int faults = count_duplicates(chain->setting, network);
    connectivity_push(&chain->links);
    for (int r = 0; r < network->count; r++) {
        connectivity_add(&chain->links, &network->routes[r]);
        faults += stops_outside_limits(problem, network->routes[r].length);
    }
    connectivity_settle(&chain->links);
    faults += connectivity_gaps(&chain->links, &(Network){0});
    connectivity_pop(&chain->links);
    return faults;
}

void chain_resume(Chain *chain, const Network *network, Standing standing) {
    network_copy(&chain->network, network);
    chain->now = standing;
    for (int r = 0; r < network->count; r++)
        chain->hashes[r] = route_hash(&network->routes[r]);
}

Standing chain_measure(Chain *chain, const Network *network) {
    times_push(&chain->times);
    for (int r = 0; r < network->count; r++)
        times_add(&chain->times, &network->routes[r]);
    Standing standing = {{times_minutes(&chain->times),
                          network_route_minutes(network, chain->setting->planner->problem->city)},
                         chain_faults(chain, network)};
    times_pop(&chain->times);
    return standing;
}

void chain_take(Chain *chain, const Network *network) {
    chain_resume(chain, network, chain_measure(chain, network));
}

void chain_note(Chain *chain) {
    if (goal_prefers(&chain->thermostat.stage.goal, &chain->now, &chain->best_standing)) {
        network_copy(&chain->best, &chain->network);
        chain->best_standing = chain->now;
    }
    if (chain->frontier && chain_times_trips(chain))
        frontier_offer(chain->frontier, &chain->network, &chain->now);
}

static bool build_on_device(Chain *chain, const Builder *builder, Episode *episodes) {
    const Device *device = chain->setting->planner->device;
    if (!device->backend->wide)
        return add_route(builder, device_worker(device), builder->copies, episodes,
                         &chain->failure);
    bool ok;
#pragma omp critical(gpu)
    {
        device->backend->adopt(device->workers[0]->queue);
        ok = add_route(builder, device->workers[0], builder->copies, episodes, &chain->failure);
    }
    return ok;
}

/* Each episode's network borrows the other routes, and an offer's room for one more. */
bool chain_build_routes(Chain *chain, bool by_policy, int count, const Network *others) {
    Builder builder = chain->setting->planner->builder;
    builder.policy = by_policy ? builder.policy : NULL;
    builder.copies = count;
    /* Only the savings policy can be trusted to leave no gap, which would get a route refused. */
    builder.link_demand |= !policy_connects_demand(builder.policy);
    int size = others->count + 1;
    Route *routes = NEW(Route, count * size);
    Network networks[MOST_OFFERS];
    Episode episodes[MOST_OFFERS];
    for (int i = 0; i < count; i++) {
        networks[i] = (Network){others->count, size, others->room, routes + (size_t)i * size};
        memcpy(networks[i].routes, others->routes, (size_t)others->count * sizeof *routes);
        networks[i].routes[others->count] = chain->offers.routes[i];
        episodes[i] = (Episode){0, &networks[i], rng_fork(chain->rng, chain->rng.position++)};
    }
    bool ok = build_on_device(chain, &builder, episodes);
    chain->offers.count = ok ? count : 0;
    for (int i = 0; i < chain->offers.count; i++)
        chain->offers.routes[i] = networks[i].routes[others->count];
    free(routes);
    return ok;
}

void chain_begin(Chain *chain, Stage stage, Span span) {
    thermostat_begin(&chain->thermostat, stage, &chain->now, chain->network.count);
    chain->span = span;
    chain->sweeps = 0;
    network_copy(&chain->best, &chain->network);
    chain->best_standing = chain->now;
}

double chain_progress(const Chain *chain) {
    const Watch *watch = chain->setting->planner->watch;
    double now = clock_seconds();
    if (watch_interrupted(watch) || (watch->deadline > 0 && now >= watch->deadline) ||
        chain->failure.kind != ERROR_NONE || chain->span.length <= 0)
        return 1;
    return (chain->setting->repeatable ? chain->sweeps : now - chain->span.began) /
           chain->span.length;
}

/* Returns false, with the level unfinished, if the stage has ended. */
static bool push_routes(Chain *chain, const int *routes, int count) {
    bool timed = chain_times_trips(chain), slow = timed && chain->links.stops > LARGE_CITY;
    connectivity_push(&chain->links);
    if (timed)
        times_push(&chain->times);
    for (int i = 0; i < count; i++) {
        if (slow && chain_progress(chain) >= 1)
            return false;
        connectivity_add(&chain->links, &chain->network.routes[routes[i]]);
        if (timed)
            times_add(&chain->times, &chain->network.routes[routes[i]]);
    }
    return true;
}

static void pop_routes(Chain *chain) {
    connectivity_pop(&chain->links);
    if (chain_times_trips(chain))
        times_pop(&chain->times);
}

/* All but these routes are on the stacks. Halves keep the pairs of `order` together. */
static bool descend(Chain *chain, const int *routes, int count, double sweeps_each) {
    if (count <= 2) {
        double done = chain_progress(chain);
        if (done >= 1)
            return false;
        thermostat_set(&chain->thermostat, &chain->now, done);
        chain_visit(chain, routes, count);
    }
    if (count == 1) {
        chain->sweeps += sweeps_each;
        return true;
    }
    int half = count == 2 ? 1 : (count + 2) / 4 * 2;
    bool going = push_routes(chain, routes + half, count - half) &&
                 descend(chain, routes, half, sweeps_each);
    pop_routes(chain);
    if (!going)
        return false;
    going = push_routes(chain, routes, half) &&
            descend(chain, routes + half, count - half, sweeps_each);
    pop_routes(chain);
    return going;
}

static void swap(int *a, int *b) {
    int was = *a;
    *a = *b;
    *b = was;
}

/* Shuffles, and then gives each route a partner through one of its stops, where one is left. */
static void pair_up(Chain *chain, int count) {
    int *order = chain->order;
    for (int i = count - 1; i > 0; i--)
        swap(&order[i], &order[quick_below(&chain->rng, i + 1)]);
    for (int i = 0; i + 2 < count; i += 2) {
        const Route *route = &chain->network.routes[order[i]];
        int stop = route->stops[quick_below(&chain->rng, route->length)], other = i + 1;
        if (quick_below(&chain->rng, 2))
            stop = random_neighbour(chain->setting->planner->problem->city, stop, &chain->rng);
        while (other < count && !route_visits(&chain->network.routes[order[other]], stop))
            other++;
        if (other < count)
            swap(&order[i + 1], &order[other]);
    }
}

void chain_sweep(Chain *chain, const int *routes, int count) {
    int all = chain->network.count, *order = chain->order;
    for (int r = 0; r < all; r++)
        order[r] = r;
    for (int i = 0; routes && i < count; i++) {
        int at = i;
        while (order[at] != routes[i])
            at++;
        swap(&order[i], &order[at]);
    }
    count = routes ? count : all;
    pair_up(chain, count);
    /* Sums of fractions drift, so each sweep starts from a fresh one. */
    chain->now.minutes[ROUTE_TIME] =
        network_route_minutes(&chain->network, chain->setting->planner->problem->city);
    double before = chain->sweeps;
    if (count > 0) {
        if (push_routes(chain, order + count, all - count))
            descend(chain, order, count, 1.0 / count);
        pop_routes(chain);
    }
    if (chain->sweeps > before + 1 - 1e-6 || count == 0)
        chain->sweeps = before + 1;
}
