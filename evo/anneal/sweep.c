#include "evo/anneal/sweep.h"

#include "evo/anneal/metropolis.h"

/* Returns false, with the level unfinished, if the stage has ended. */
static bool push_routes(Chain *chain, const int *routes, int count) {
    bool riders = goal_needs_riders(&chain->stage.goal);
    chain->objective->push(chain->evaluator, riders);
    for (int i = 0; i < count; i++) {
        if (riders && chain->slow_evaluation && chain_progress(chain) >= 1)
            return false;
        chain->objective->add(chain->evaluator, &chain->now.network.routes[routes[i]]);
    }
    return true;
}

/* All but these routes are in the evaluator. Halves keep the pairs of `order` together. */
static bool descend(Chain *chain, const int *routes, int count, double sweeps_each) {
    if (count <= 2) {
        double progress = chain_progress(chain);
        if (progress >= 1)
            return false;
        chain_update(chain, progress);
        chain_visit(chain, routes, count);
    }
    if (count == 1) {
        chain->sweeps += sweeps_each;
        return true;
    }
    int half = count == 2 ? 1 : (count + 2) / 4 * 2;
    bool going = push_routes(chain, routes + half, count - half) &&
                 descend(chain, routes, half, sweeps_each);
    chain->objective->pop(chain->evaluator);
    if (!going)
        return false;
    going = push_routes(chain, routes, half) &&
            descend(chain, routes + half, count - half, sweeps_each);
    chain->objective->pop(chain->evaluator);
    return going;
}

static void swap(int *a, int *b) {
    int was = *a;
    *a = *b;
    *b = was;
}

/* Shuffles, and then gives each route a partner through one of its stops, where one is left. */
static void pair_up(Chain *chain, int count) {
    const Route *routes = chain->now.network.routes;
    int *order = chain->order;
    for (int i = count - 1; i > 0; i--)
        swap(&order[i], &order[quick_below(&chain->rng, i + 1)]);
    for (int i = 0; i + 2 < count; i += 2) {
        const Route *route = &routes[order[i]];
        if (!route->length)
            continue;
        int stop = route->stops[quick_below(&chain->rng, route->length)], other = i + 1;
        if (quick_below(&chain->rng, 2))
            stop = random_neighbour(chain->problem->city, stop, &chain->rng);
        while (other < count && !route_visits(&routes[order[other]], stop))
            other++;
        if (other < count)
            swap(&order[i + 1], &order[other]);
    }
}

void chain_sweep(Chain *chain, const int *routes, int count) {
    int all = chain->now.network.count, *order = chain->order;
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
    double before = chain->sweeps;
    if (count > 0) {
        if (push_routes(chain, order + count, all - count))
            descend(chain, order, count, 1.0 / count);
        chain->objective->pop(chain->evaluator);
    }
    if (chain->sweeps > before + 1 - 1e-6 || count == 0)
        chain->sweeps = before + 1;
}

void chain_finish_stage(Chain *chain) {
    while (chain_progress(chain) < 1)
        chain_sweep(chain, NULL, 0);
}
