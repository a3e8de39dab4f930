#include "evo/breed.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

/* Founders are cooled slowly, because their children keep the overall shape that they froze in. */
static const double FOUNDERS_SHARE = 0.5;
static const double COOLEST_CHILD = 0.2, HOTTEST_CHILD = 0.6; /* of the first heat */
static const double CHILD_SWEEPS_A_ROUTE = 2; /* with fewer, a child seldom outgrows a parent */
static const double LEAST_SWEEPS_A_ROUTE_SQUARED = 15; /* over all chains */
static const double GENERATIONS_A_STOP = 0.53, LARGEST_SIZE = 1000, LAST_SIZE = 3;

typedef struct {
    Team *team;
    int size, born; /* the first `size` have no parents */
    Entry *members;
} Stock;

/* The parent's route that adds most to the routes on the chain's stack. */
static const Route *best_addition(Chain *chain, const Network *parent) {
    const double *weights = chain->thermostat.weights;
    const City *city = chain->setting->planner->problem->city;
    const Route *best = parent->routes;
    double most = -INFINITY;
    for (const Route *route = parent->routes; route != network_end(parent); route++) {
        double saving = times_saving(&chain->times, route, 0);
        double worth = weights[TRIP_TIME] * saving -
                       weights[ROUTE_TIME] * to_minutes(route_ticks(route, city));
        if (saving > 0 && worth > most) {
            most = worth;
            best = route;
        }
    }
    return best;
}

/* The parents take turns, after a first route at random. */
void cross_networks(Chain *chain, const Network *a, const Network *b) {
    Network *child = &chain->network;
    times_push(&chain->times);
    for (int r = 0; r < child->count; r++) {
        route_copy(&child->routes[r], r ? best_addition(chain, r % 2 ? b : a)
                                        : &a->routes[quick_below(&chain->rng, child->count)]);
        times_add(&chain->times, &child->routes[r]);
    }
    times_pop(&chain->times);
    chain_take(chain, child);
}

/* Leaves a new network as the chain's best. Returns the member whose place it may take. */
static int bring_up(const Stock *stock, int c, Stage stage, Span span) {
    Chain *chain = stock->team->chains[c];
    int place = stock->born + c;
    if (place >= stock->size) {
        int count = max_int(stock->size, 2), first = quick_below(&chain->rng, count);
        int second = (first + 1 + quick_below(&chain->rng, count - 1)) % count;
        const Entry *a = &stock->members[first], *b = &stock->members[second];
        cross_networks(chain, &a->network, &b->network);
        place = goal_prefers(&stage.goal, &a->standing, &b->standing) ? second : first;
        stage.first_heat *=
            COOLEST_CHILD * pow(HOTTEST_CHILD / COOLEST_CHILD, quick_uniform(&chain->rng));
    }
    chain_begin(chain, stage, span);
    chain->best_standing.faults = INT16_MAX; /* or a founder could stay a copy of the last one */
    while (chain_progress(chain) < 1)
        chain_sweep(chain, NULL, 0);
    return place;
}

static void admit(const Stock *stock, Entry *member, const Network *network, Standing standing) {
    if (!member->network.count || goal_prefers(&stock->team->goal, &standing, &member->standing)) {
        network_copy(&member->network, network);
        member->standing = standing;
    }
}

static Entry *worst_member(const Stock *stock) {
    Entry *worst = stock->members;
    for (Entry *member = worst; member < stock->members + stock->born; member++)
        if (goal_prefers(&stock->team->goal, &worst->standing, &member->standing))
            worst = member;
    return worst;
}

/* The worst members go as time runs out, so that the last of it is spent on the best. */
static void cull(Stock *stock, int size) {
    while (stock->born == stock->size && stock->size > size) {
        Entry *worst = worst_member(stock);
        network_free(&worst->network);
        *worst = stock->members[stock->born = --stock->size];
    }
}

/* With many routes, a child is too unlike either parent for a brief annealing to mend it. */
bool time_to_breed(const Team *team, double share) {
    int routes = team->best.network.count;
    return routes < MANY_ROUTES && share * team->sweeps_in_budget * team->count >=
                                       LEAST_SWEEPS_A_ROUTE_SQUARED * pow(max_int(routes, 6), 2);
}

/* At first. It must converge in time, which takes longer the more stops a network has. */
static double population_size(const Team *team, double births) {
    double stops = 0;
    for (int r = 0; r < team->best.network.count; r++)
        stops += team->best.network.routes[r].length;
    return fmin(births / (GENERATIONS_A_STOP * stops), LARGEST_SIZE);
}

void breed(Team *team, Stage cooling, double share) {
    double sweeps = ceil(CHILD_SWEEPS_A_ROUTE * team->best.network.count);
    long rounds =
        lround(fmin((1 - FOUNDERS_SHARE) * share * team->sweeps_in_budget / sweeps, 1e15));
    double size = population_size(team, (double)rounds * team->count);
    Stock stock = {team, .size = (int)round_up((size_t)fmax(size, 2), (size_t)team->count)};
    stock.members = NEW(Entry, stock.size);
    for (int i = 0; i < stock.size; i++)
        stock.members[i].network = network_new(team->best.network.count, team->best.network.room);
    int *places = NEW(int, team->count);
    double left_after = team_share_left(team) - share;
    for (long round = 0; round < rounds && team_share_left(team) > left_after; round++) {
        double each = stock.born < stock.size
                          ? FOUNDERS_SHARE * share * team->count / stock.size
                          : (team_share_left(team) - left_after) / (double)(rounds - round);
        Span span = team_take_span(team, each);
#pragma omp parallel for schedule(dynamic) num_threads(team->threads)
        for (int c = 0; c < team->count; c++)
            places[c] = bring_up(&stock, c, cooling, span);
        for (int c = 0; c < team->count; c++)
            admit(&stock, &stock.members[places[c]], &team->chains[c]->best,
                  team->chains[c]->best_standing);
        stock.born = min_int(stock.born + team->count, stock.size);
        cull(&stock, (int)ceil(fmax(size * pow(LAST_SIZE / size, (double)round / (double)rounds),
                                    LAST_SIZE)));
        team_review(team, true);
        if (team_meet(team, 0))
            admit(&stock, worst_member(&stock), &team->best.network, team->estimate);
    }
    for (int i = 0; i < stock.size; i++)
        network_free(&stock.members[i].network);
    free(stock.members);
    free(places);
}
