#include "evo/redesign/sampled_start.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "evo/redesign/audit.h"
#include "evo/redesign/headways.h"
#include "evo/redesign/tally.h"
#include "transit/eval/service_batch.h"

enum { EMPTY_ROUTES = 2, BUDGET_BISECTIONS = 5, MOST_BUILDS = 3 };

typedef struct {
    const StartSampling *sampling;
    const Network *given;
    JourneyModel *model;
    JourneyRules rules;

    /* The threads share these, under one lock. */
    Individual best;
    int best_sample;
    double bus_price;
    Error failure;
} Selection;

/* Of equally good samples the earliest wins, whichever thread finished first. */
static void keep_if_best(Selection *selection, Individual found, int sample, double bus_price) {
    Goal goal = goal_within(OPERATOR_COST, selection->sampling->buses);
    Individual *best = &selection->best;
#pragma omp critical(sampled_start)
    if (!best->network.count || goal_prefers(&goal, &found.values, &best->values) ||
        (!goal_prefers(&goal, &best->values, &found.values) && sample < selection->best_sample)) {
        individual_copy(best, &found);
        selection->best_sample = sample;
        selection->bus_price = bus_price;
    }
}

static void consider(Selection *selection, const Network *network, int sample, double bus_price) {
    Individual found = {audit_network(&selection->rules, network).values, *network};
    keep_if_best(selection, found, sample, bus_price);
}

static int count_violations(const Tally *tally) {
    Violations violations = tally_violations(tally);
    return violations_sum(&violations);
}

/* Some stops can be reached only as today's lines do it, by links that new ones may not use. */
static void add_needed_variants(const ServiceProblem *problem, int most, Network *network) {
    Tally tally = tally_new(problem);
    for (int r = 0; r < network->count; r++)
        tally_route(&tally, &network->routes[r], 1);
    for (int v = 0; v < problem->choices.given_count && network->count < most; v++) {
        const Route *variant = &problem->choices.given[v].route;
        int before = count_violations(&tally);
        tally_route(&tally, variant, 1);
        if (count_violations(&tally) < before)
            route_copy(network_add(network), variant);
        else
            tally_route(&tally, variant, -1);
    }
    tally_free(&tally);
}

static bool build(const StartSampling *sampling, Rng *rng, Network *network, Error *error) {
    const ServiceProblem *problem = sampling->problem;
    LineBuilder builder = {sampling->lines, sampling->policy, device_worker(sampling->device),
                           .watch = sampling->watch, .temperature = sampling->temperature};
    int wanted = problem->rules.limits.routes;
    int most = wanted ? wanted - problem->catalogue.kept_lines : network->capacity - EMPTY_ROUTES;
    network->count = 0;
    bool ok = build_lines(&builder, most, rng, network, error);
    add_needed_variants(problem, most, network);
    while (network->count < network->capacity)
        line_close(network_add(network));
    return ok;
}

/* Against the clock the first may be the only one, so it is built again if it is in pieces. */
static bool build_sample(const Selection *selection, int sample, Network *network, Error *error) {
    const StartSampling *sampling = selection->sampling;
    Rng rng = rng_fork(sampling->rng, (uint64_t)sample);
    int builds = sample == 1 && sampling->last_start > 0 ? MOST_BUILDS : 1;
    bool ok;
    do
        ok = build(sampling, &rng, network, error);
    while (ok && --builds && !watch_says_stop(sampling->watch) &&
           is_in_pieces(&selection->rules, network));
    return ok;
}

/* Sample 0 is the given start, which as it came counts as sample -1. False if it is too late. */
static bool make_sample(Selection *selection, int sample, Network *network) {
    const StartSampling *sampling = selection->sampling;
    bool late = sampling->last_start > 0 && clock_seconds() > sampling->last_start;
    if (watch_says_stop(sampling->watch) || (late && sample > 1))
        return false;
    *network = network_new(selection->given->capacity, selection->given->room);
    Error error;
    if (!sample)
        network_copy(network, selection->given);
    else if (!build_sample(selection, sample, network, &error))
        error_share(&selection->failure, &error);
    return true;
}

static void try_sample(void *context, int sample) {
    Selection *selection = context;
    const StartSampling *sampling = selection->sampling;
    Network network;
    if (!make_sample(selection, sample, &network))
        return;
    double bus_price = share_out_buses(sampling->problem, selection->model, sampling->buses,
                                       sampling->headway_rounds, sampling->watch, &network);
    if (!sample)
        consider(selection, selection->given, -1, bus_price);
    if (!watch_says_stop(sampling->watch))
        consider(selection, &network, sample, bus_price);
    network_free(&network);
}

/* A GPU shares out the buses of all samples together, and then scores them together. */
static void try_samples_together(Selection *selection, Worker *worker, int most) {
    const StartSampling *sampling = selection->sampling;
    Network *networks = NEW(Network, most);
    BusSharing *shares = NEW(BusSharing, most);
    Audited *audits = NEW(Audited, 1 + most);
    audits[0] = (Audited){&selection->rules, .network = selection->given};
    int count = 0;
    for (; count < most && make_sample(selection, count, &networks[count]); count++) {
        shares[count] = (BusSharing){sampling->problem, selection->model, sampling->buses,
                                     .network = &networks[count]};
        audits[1 + count] = (Audited){&selection->rules, .network = &networks[count]};
    }
    Error error;
    bool ok = share_out_buses_together(worker, count, shares, sampling->headway_rounds,
                                       sampling->watch, &error);
    int audited = !count ? 0 : watch_says_stop(sampling->watch) ? 1 : 1 + count;
    ok = ok && audit_networks(worker, audited, audits, &error);
    for (int a = 0; ok && a < audited; a++)
        keep_if_best(selection, (Individual){audits[a].audit.values, *audits[a].network}, a - 1,
                     shares[max_int(a - 1, 0)].price);
    if (!ok)
        error_share(&selection->failure, &error);
    for (int sample = 0; sample < count; sample++)
        network_free(&networks[sample]);
    free(audits), free(shares), free(networks);
}

/* A search would take many sweeps to shed so many buses a line at a time. */
static void give_up_buses(Selection *selection) {
    const StartSampling *sampling = selection->sampling;
    Individual *best = &selection->best;
    Network trial = network_new(best->network.capacity, best->network.room);
    double too_few = 0;
    for (int i = 0; i < BUDGET_BISECTIONS && !watch_says_stop(sampling->watch); i++) {
        double buses = (too_few + best->values.costs[OPERATOR_COST]) / 2;
        network_copy(&trial, &best->network);
        double bus_price = share_out_buses(sampling->problem, selection->model, buses,
                                           sampling->headway_rounds, sampling->watch, &trial);
        Individual found = {audit_network(&selection->rules, &trial).values, trial};
        if (found.values.violations || found.values.costs[RIDER_COST] > sampling->slowest) {
            too_few = buses;
            continue;
        }
        individual_copy(best, &found);
        selection->bus_price = bus_price;
    }
    network_free(&trial);
}

bool sample_start(const StartSampling *sampling, Network *start, double *bus_share, Error *error) {
    const ServiceProblem *problem = sampling->problem;
    const Backend *backend = sampling->device->backend;
    Selection selection = {sampling, .given = start};
    selection.model =
        journey_model_new(problem->city, problem->rules.perception,
                          (JourneyOptions){.backend = backend->wide ? NULL : backend});
    selection.rules = journey_rules_new(problem, selection.model);
    selection.best.network = network_new(start->capacity, start->room);
    int samples = 1 + (sampling->lines ? sampling->samples : 0);
    if (evaluates_batches(sampling->device->workers[0]))
        try_samples_together(&selection, sampling->device->workers[0], samples);
    else
        parallel_for(samples, sampling->device->threads, try_sample, &selection);
    if (sampling->slowest > 0 && selection.best.network.count)
        give_up_buses(&selection);
    const double *costs = selection.best.values.costs;
    *bus_share = 0;
    if (selection.best.network.count) {
        network_copy(start, &selection.best.network);
        *bus_share = selection.bus_price * costs[OPERATOR_COST] / costs[RIDER_COST];
    }
    network_free(&selection.best.network);
    journey_rules_free(&selection.rules);
    journey_model_free(selection.model);
    return error_check(&selection.failure, error);
}
