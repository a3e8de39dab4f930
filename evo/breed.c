#include "evo/breed.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

static const double CHILD_HEAT = 0.2; /* of the first heat */
static const double CHILD_SWEEPS_A_ROUTE = 0.4, MOST_CHILD_SWEEPS = 10;
static const double LEAST_SWEEPS_A_ROUTE_SQUARED = 5; /* over all chains */
static const double SIZE_BY_ROOT_OF_BIRTHS = 0.15, LARGEST_SIZE = 1000;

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
    for (const Route *route = parent->routes; route < parent->routes + parent->count; route++) {
        double saving = time_stack_saving(&chain->times, route, 0);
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
    time_stack_push(&chain->times);
    for (int r = 0; r < child->count; r++) {
        route_copy(&child->routes[r], r ? best_addition(chain, r % 2 ? b : a)
                                        : &a->routes[quick_below(&chain->rng, child->count)]);
        time_stack_add(&chain->times, &child->routes[r]);
    }
    time_stack_pop(&chain->times);
    chain_take(chain, child);
}

/* Leaves a new network as the chain's best. Returns the member whose place it may take. */
static int bring_up(const Stock *stock, int c, Stage stage, Span span) {
    Chain *chain = stock->team->chains[c];
    int place = stock->born + c;
    if (place >= stock->size) {
        int count = min_int(stock->born, stock->size), first = quick_below(&chain->rng, count);
        int second = (first + 1 + quick_below(&chain->rng, count - 1)) % count;
        const Entry *a = &stock->members[first], *b = &stock->members[second];
        cross_networks(chain, &a->network, &b->network);
        place = goal_prefers(&stage.goal, &a->standing, &b->standing) ? second : first;
        stage.first_heat *= CHILD_HEAT;
    }
    chain_begin(chain, stage, span);
    chain->best_standing.faults = INT16_MAX; /* or a founder could stay a copy of the last one */
    while (chain_progress(chain) < 1)
        chain_sweep(chain, NULL, 0);
    return place;
}

static void admit(Stock *stock, const Chain *chain, int place) {
    Entry *member = &stock->members[place];
    if (!member->network.count ||
        goal_prefers(&stock->team->goal, &chain->best_standing, &member->standing)) {
        network_copy(&member->network, &chain->best);
        member->standing = chain->best_standing;
    }
}

bool time_to_breed(const Team *team, double share) {
    return share * team->sweeps_in_budget * team->count >=
           LEAST_SWEEPS_A_ROUTE_SQUARED * pow(max_int(team->best.network.count, 10), 2);
}

void breed(Team *team, Stage cooling, double share) {
    double sweeps = fmin(ceil(CHILD_SWEEPS_A_ROUTE * team->best.network.count), MOST_CHILD_SWEEPS);
    long rounds = lround(fmin(share * team->sweeps_in_budget / sweeps, 1e15));
    double size = fmin(SIZE_BY_ROOT_OF_BIRTHS * sqrt((double)rounds * team->count), LARGEST_SIZE);
    Stock stock = {team, .size = (int)round_up((size_t)fmax(size, 2), (size_t)team->count)};
    stock.members = NEW(Entry, stock.size);
    for (int i = 0; i < stock.size; i++)
        stock.members[i].network = network_new(team->best.network.count, team->best.network.room);
    int *places = NEW(int, team->count);
    double left_after = team_share_left(team) - share;
    for (long round = 0; round < rounds && team_share_left(team) > left_after; round++) {
        Span span =
            team_take_span(team, (team_share_left(team) - left_after) / (double)(rounds - round));
#pragma omp parallel for schedule(dynamic) num_threads(team->threads)
        for (int c = 0; c < team->count; c++)
            places[c] = bring_up(&stock, c, cooling, span);
        for (int c = 0; c < team->count; c++)
            admit(&stock, team->chains[c], places[c]);
        stock.born = min_int(stock.born + team->count, stock.size);
        team_review(team, true);
    }
    for (int i = 0; i < stock.size; i++)
        network_free(&stock.members[i].network);
    free(stock.members);
    free(places);
}
