#include "evo/anneal/memetic.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "evo/anneal/sweep.h"

/* The parent's route that adds most to the routes in the chain's evaluator. */
static const Route *best_addition(Chain *chain, const Network *parent) {
    const Objective *objective = chain->objective;
    void *evaluator = chain->evaluator;
    const Network none = {0};
    int unused = 0;
    objective->prepare(evaluator, &none);
    double without = objective->rider_cost(evaluator, &none, INFINITY, &unused), least = INFINITY;
    const Route *best = parent->routes;
    for (int r = 0; r < parent->count; r++) {
        Network one = {1, 1, parent->room, &parent->routes[r]};
        Values with = {.costs[OPERATOR_COST] = objective->operator_cost(evaluator, &one)};
        with.costs[RIDER_COST] = objective->rider_cost(evaluator, &one, INFINITY, &unused);
        double cost = weigh(chain->penalties.weights, &with);
        if (with.costs[RIDER_COST] < without && cost < least) {
            least = cost;
            best = one.routes;
        }
    }
    return best;
}

/* The parents take turns, after a first route at random. */
void cross_networks(Chain *chain, const Network *a, const Network *b) {
    Network *child = &chain->now.network;
    chain->objective->push(chain->evaluator, true);
    for (int r = 0; r < child->count; r++) {
        route_copy(&child->routes[r], r ? best_addition(chain, r % 2 ? b : a)
                                        : &a->routes[quick_below(&chain->rng, child->count)]);
        chain->objective->add(chain->evaluator, &child->routes[r]);
    }
    chain->objective->pop(chain->evaluator);
    chain_take(chain, child);
}

typedef struct {
    Annealer *annealer;
    int size, born; /* the first `size` to be born are founders, without parents */
    Individual *members;
    Stage stage; /* of this generation, */
    Span span;
    int *places; /* and the member whose place each chain's new network may take */
} Population;

/* Leaves a new network as the chain's best. */
static void make_member(void *context, int c) {
    const Population *population = context;
    Chain *chain = &population->annealer->chains[c];
    const SearchParams *params = &chain->task->params;
    Stage stage = population->stage;
    int place = population->born + c;
    if (place >= population->size) {
        int count = max_int(population->size, 2), first = quick_below(&chain->rng, count);
        int second = (first + 1 + quick_below(&chain->rng, count - 1)) % count;
        const Individual *a = &population->members[first], *b = &population->members[second];
        cross_networks(chain, &a->network, &b->network);
        place = goal_prefers(&stage.goal, &a->values, &b->values) ? second : first;
        double range = params->memetic.hottest_child / params->memetic.coolest_child;
        stage.first_heat *= params->memetic.coolest_child * pow(range, quick_uniform(&chain->rng));
    }
    chain_begin(chain, stage, population->span);
    chain->best.values.violations = INT32_MAX; /* or a founder could stay a copy of the last one */
    chain_finish_stage(chain);
    population->places[c] = place;
}

static void admit(const Population *population, Individual *member, const Individual *newcomer) {
    if (!member->network.count ||
        goal_prefers(&population->annealer->goal, &newcomer->values, &member->values))
        individual_copy(member, newcomer);
}

static Individual *worst_member(const Population *population) {
    Individual *worst = population->members;
    for (Individual *member = worst; member < population->members + population->born; member++)
        if (goal_prefers(&population->annealer->goal, &worst->values, &member->values))
            worst = member;
    return worst;
}

/* The worst members go as time runs out, so that the last of it is spent on the best. */
static void shrink(Population *population, int size) {
    while (population->born == population->size && population->size > size) {
        Individual *worst = worst_member(population);
        network_free(&worst->network);
        *worst = population->members[population->born = --population->size];
    }
}

/* It must converge in time, which takes longer the more stops a network has. */
static double first_size(const Annealer *annealer, double births) {
    const SearchParams *params = &annealer->task.params;
    double stops = 0;
    for (int r = 0; r < annealer->best.network.count; r++)
        stops += annealer->best.network.routes[r].length;
    return fmin(births / (params->memetic.generations_a_stop * stops),
                params->memetic.largest_population);
}

static Population population_new(Annealer *annealer, double size, Stage stage) {
    Population population = {annealer, .stage = stage, .places = NEW(int, annealer->count)};
    population.size = (int)round_up((size_t)fmax(size, 2), (size_t)annealer->count);
    population.members = NEW(Individual, population.size);
    for (int i = 0; i < population.size; i++)
        population.members[i].network = task_network(&annealer->task);
    return population;
}

static void population_free(Population *population) {
    for (int i = 0; i < population->size; i++)
        network_free(&population->members[i].network);
    free(population->members);
    free(population->places);
}

/* Each chain makes one network, in that share of the budget. */
static void run_generation(Population *population, double share) {
    Annealer *annealer = population->annealer;
    population->span = annealer_take_span(annealer, share);
    parallel_for(annealer->count, annealer->threads, make_member, population);
    for (int c = 0; c < annealer->count; c++)
        admit(population, &population->members[population->places[c]], &annealer->chains[c].best);
    population->born = min_int(population->born + annealer->count, population->size);
}

/* Founders are cooled slowly, because their children keep the overall shape that they froze in. */
void memetic_search(Annealer *annealer, Stage cooling, double share) {
    const SearchParams *params = &annealer->task.params;
    double founders = params->memetic.founders_share, last_size = params->memetic.last_population;
    double sweeps = ceil(params->memetic.child_sweeps_a_route * annealer->best.network.count);
    long rounds = lround(fmin((1 - founders) * share * annealer->sweeps_in_budget / sweeps, 1e15));
    double size = first_size(annealer, (double)rounds * annealer->count);
    double left_after = annealer_share_left(annealer) - share;
    Population population = population_new(annealer, size, cooling);
    for (long round = 0; round < rounds && annealer_share_left(annealer) > left_after; round++) {
        if (annealer_share_left(annealer) <= 0)
            break;
        run_generation(&population, population.born < population.size
                                        ? founders * share * annealer->count / population.size
                                        : (annealer_share_left(annealer) - left_after) /
                                              (double)(rounds - round));
        double done = (double)round / (double)rounds;
        shrink(&population, (int)ceil(fmax(size * pow(last_size / size, done), last_size)));
        annealer_review(annealer, true);
        if (annealer_migrate(annealer, 0))
            admit(&population, worst_member(&population),
                  &(Individual){annealer->estimate, annealer->best.network});
    }
    population_free(&population);
}
