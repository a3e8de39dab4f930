/* A stage of annealing, as rounds of sweeps after which the chains meet. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "evo/team.h"

enum {
    MEETINGS = 50, /* in a stage, of chains that each work on every route */
    SWEEPS_FOR_RIVALRY = 300,
};
static const double LONGEST_ROUND_SECONDS = 2;

static bool is_ahead(const Team *team, const Standing *a, const Standing *b) {
    const Thermostat *thermostat = &team->chains[0]->thermostat;
    double lead = weigh(thermostat->weights, b) - weigh(thermostat->weights, a);
    if (thermostat->stage.lenient && !team->best_standing.faults)
        return lead > thermostat->fault_price * (a->faults - b->faults);
    return a->faults != b->faults ? a->faults < b->faults : lead > 0;
}

static Chain *leading_chain(const Team *team) {
    Chain *leader = team->chains[0];
    for (int c = 1; c < team->count; c++)
        if (is_ahead(team, &team->chains[c]->now, &leader->now))
            leader = team->chains[c];
    return leader;
}

static void follow(Team *team, const Chain *leader) {
    for (int c = 0; c < team->count; c++)
        chain_resume(team->chains[c], &leader->network, leader->now);
}

static void follow_the_best(Team *team) {
    for (int c = 0; c < team->count; c++) {
        chain_resume(team->chains[c], &team->best.network, team->estimate);
        chain_note(team->chains[c]);
    }
}

/* Chain c had the routes from this place of the deal up to the next chain's. */
static int first_dealt(const Team *team, int c) {
    return c * team->best.network.count / team->count;
}

/* Copies a chain's routes into the network: all if no fault comes of it, else those that can. */
static void graft(Chain *judge, Network *network, const Chain *donor, const int *routes,
                  int count) {
    Network trial = network_new(network->count, network->room);
    int faults = chain_faults(judge, network);
    network_copy(&trial, network);
    for (int i = 0; i < count; i++)
        route_copy(&trial.routes[routes[i]], &donor->network.routes[routes[i]]);
    if (chain_faults(judge, &trial) <= faults)
        network_copy(network, &trial);
    for (int i = 0; i < 2 * count; i++) { /* twice, as one route may need another first */
        int r = routes[i % count];
        if (routes_equal(&network->routes[r], &donor->network.routes[r]) ||
            watch_says_stop(judge->setting->planner->watch))
            continue;
        route_copy(&trial.routes[r], &network->routes[r]);
        route_copy(&network->routes[r], &donor->network.routes[r]);
        if (chain_faults(judge, network) > faults)
            route_copy(&network->routes[r], &trial.routes[r]);
    }
    network_free(&trial);
}

/* The leader takes in the routes that the others worked on, unless the whole is clearly worse. */
static void recombine(Team *team, const int *deal) {
    Chain *leader = leading_chain(team);
    Standing alone = leader->now;
    Network own = network_new(leader->network.count, leader->network.room);
    network_copy(&own, &leader->network);
    for (int c = 0; c < team->count; c++)
        if (team->chains[c] != leader)
            graft(leader, &leader->network, team->chains[c], deal + first_dealt(team, c),
                  first_dealt(team, c + 1) - first_dealt(team, c));
    chain_take(leader, &leader->network);
    const Thermostat *thermostat = &leader->thermostat;
    double rise = weigh(thermostat->weights, &leader->now) - weigh(thermostat->weights, &alone);
    if (rise > own.count * thermostat->temperature)
        chain_resume(leader, &own, alone);
    chain_note(leader);
    follow(team, leader);
    network_free(&own);
}

static void share_a_sweep(Team *team) {
    int routes = team->best.network.count, *deal = NEW(int, routes);
    for (int r = 0; r < routes; r++)
        deal[r] = r;
    rng_shuffle(&team->rng, deal, routes);
#pragma omp parallel for schedule(dynamic) num_threads(team->threads)
    for (int c = 0; c < team->count; c++)
        chain_sweep(team->chains[c], deal + first_dealt(team, c),
                    first_dealt(team, c + 1) - first_dealt(team, c));
    recombine(team, deal);
    free(deal);
}

static void sweep_apart(Team *team, double until) {
#pragma omp parallel for schedule(dynamic) num_threads(team->threads)
    for (int c = 0; c < team->count; c++)
        do
            chain_sweep(team->chains[c], NULL, 0);
        while (chain_progress(team->chains[c]) < fmin(until, 1));
}

/* Chains that split the routes all add to one network, but miss moves on each other's routes. */
static bool worth_splitting(const Team *team) {
    int routes = team->best.network.count;
    return team->count > 1 &&
           (routes >= MANY_ROUTES ||
            (routes >= 2 * team->count && team->sweeps_in_budget < SWEEPS_FOR_RIVALRY));
}

void team_run(Team *team, Stage stage, double share) {
    Span span = team_take_span(team, share);
    if (span.length <= 0)
        return;
    bool rivals = stage.lenient || !worth_splitting(team);
    double round = 1.0 / MEETINGS;
    if (!team->setting.repeatable)
        round = fmin(round, LONGEST_ROUND_SECONDS / span.length);
    for (int c = 0; c < team->count; c++)
        chain_begin(team->chains[c], stage, span);
    if (!rivals)
        follow(team, leading_chain(team));
    for (double done = 0; done < 1 && team_check(team, &(Error){0});) {
        if (rivals) {
            sweep_apart(team, done + round);
            follow(team, leading_chain(team));
        } else {
            share_a_sweep(team);
        }
        done = chain_progress(team->chains[0]);
        team_review(team, done >= 1);
        /* A stage that lets faults in would lose its bearings to a whole network. */
        if (team_meet(team, fmax(1 - done, 0) * span.length) && !stage.lenient)
            follow_the_best(team);
    }
}
