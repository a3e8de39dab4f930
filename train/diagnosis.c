#include "train/diagnosis.h"

#include "base/memory.h"
#include "train/recipe.h"

/* Below this relative spread, the heads would need a gain of a thousand to tell two stops apart. */
static const double COLLAPSED_SPREAD = 1e-3;
static const double UNIFORM_ENTROPY = 0.999;

enum { STANDARD_SEED = 0x5eed };

void backbone_figures_add(BackboneFigures *figures, const LayerView *view) {
    int layer = view->layer, passes = ++figures->passes[layer];
    double relative = view->size > 0 ? view->spread / view->size : 0;
    figures->layers = max_int(figures->layers, layer + 1);
    figures->entropy[layer] += (view->entropy - figures->entropy[layer]) / passes;
    figures->spread[layer] += (view->spread - figures->spread[layer]) / passes;
    figures->relative_spread[layer] += (relative - figures->relative_spread[layer]) / passes;
}

bool probe_policy(const Builder *builder, Worker *worker, const Probe *probe, Rng rng,
                  Error *error) {
    const Problem *problem = builder->cities->problems;
    ArenaMark mark = arena_mark(&worker->host);
    Policy *policy = TAKE(&worker->host, Policy, 1);
    *policy = *builder->policy;
    Builder own = *builder;
    own.policy = policy;
    Network network = network_new(problem->limits.routes, route_room(problem));
    Episode episode = {0, &network, rng};
    bool ok = true;
    for (int route = 0, last = problem->limits.routes / 2; ok && route <= last; route++) {
        policy->probe = route == 0 || route == last ? probe : NULL;
        ok = add_route(&own, worker, 1, &episode, error);
    }
    network_free(&network);
    arena_rewind(&worker->host, mark);
    return ok;
}

Problem standard_problem(int index, Error *error) {
    Recipe paper = paper_recipe(0);
    Rng rng = rng_fork(rng_fork((Rng){.seed = STANDARD_SEED}, STANDARD_SEED), (uint64_t)index);
    return (Problem){.city = generate_city((CityKind)index, PAPER_STOPS, rng, error),
                     .limits = paper.limits,
                     .alpha = 0.5,
                     .transfer = to_ticks(paper.transfer_minutes)};
}

Rng probing_stream(uint64_t seed, int index) {
    return rng_fork(rng_fork((Rng){.seed = seed}, STANDARD_SEED), (uint64_t)index);
}

static void see_layer(void *figures, const LayerView *view) {
    backbone_figures_add(figures, view);
}

bool diagnose_backbone(const Policy *policy, Worker *worker, BackboneFigures *figures,
                       Error *error) {
    *figures = (BackboneFigures){0};
    bool ok = true;
    for (int i = 0; ok && policy->config.layers && i < STANDARD_PROBLEMS; i++) {
        WorkerMark mark = worker_mark(worker);
        Problem problem = standard_problem(i, error);
        CityBatch cities;
        ok = problem.city &&
             city_batch_open(&cities, worker, 1, &problem, planning_scale(policy), NULL, error) &&
             probe_policy(&(Builder){.cities = &cities, .policy = policy}, worker,
                          &(Probe){.see = see_layer, .context = figures}, probing_stream(0, i),
                          error);
        city_free((City *)problem.city);
        worker_rewind(worker, mark);
    }
    return ok;
}

Trouble find_collapse(const BackboneFigures *figures) {
    Trouble trouble = {""};
    int first = figures->layers;
    while (first > 0 && figures->relative_spread[first - 1] < COLLAPSED_SPREAD)
        first--;
    if (first < figures->layers)
        snprintf(trouble.text, sizeof trouble.text,
                 "the backbone has collapsed: from layer %d on, all stops have nearly the same "
                 "embedding (they end up differing by %.1e of its size)",
                 first, figures->relative_spread[figures->layers - 1]);
    return trouble;
}

Trouble find_uniform_attention(const BackboneFigures *figures) {
    bool uniform = figures->layers > 0;
    for (int layer = 0; layer < figures->layers; layer++)
        uniform = uniform && figures->entropy[layer] > UNIFORM_ENTROPY;
    return uniform ? (Trouble){"attention is uniform in every layer, so each only takes a mean"}
                   : (Trouble){""};
}
