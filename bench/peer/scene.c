#include "bench/peer/scene.h"

#include <stdlib.h>

#include "base/memory.h"
#include "datasets/synthetic/generate.h"
#include "infer/models/gatv2_features.h"

const CheckpointKind PEER_FILE = {"routeloom-peer", 1};

enum { SEED = 11 }; /* one that passes crosscheck.py's test of clearance */

typedef enum { FOR_CITIES, FOR_EPISODES, FOR_WEIGHTS, FOR_NORMALISER } Stream;

static Rng stream(Stream purpose, int index) {
    return rng_fork(rng_fork((Rng){.seed = SEED}, purpose), (uint64_t)index);
}

static bool add_problem(Scene *scene, int stops, Limits limits, Error *error) {
    static const double ALPHAS[] = {0.3, 1, 0, 0.85};
    int i = scene->count;
    City *city = generate_city((CityKind)(i % CITY_KINDS), stops, stream(FOR_CITIES, i), error);
    if (!city)
        return false;
    if (i == 1 || i == 3)
        for (int stop = 0; stop < stops; stop += 3)
            city->terminal[stop] = false;
    scene->problems[i] = (Problem){.city = city,
                                   .limits = limits,
                                   .alpha = ALPHAS[i % COUNT_OF(ALPHAS)],
                                   .transfer = to_ticks(5)};
    Network *network = TAKE(&scene->worker->host, Network, 1);
    *network = network_new(limits.routes, limits.max_stops);
    scene->episodes[i] = (Episode){i, network, stream(FOR_EPISODES, i)};
    scene->count++;
    return true;
}

/* At their usual first size, five layers of attention give every stop nearly the same embedding,
 * which would hide a stop taken for another. */
static void draw_weights(Scene *scene) {
    Parameters wider = scene->policy.parameters;
    for (Parameter *p = wider.list; p < wider.list + wider.count; p++)
        p->init_bound = p->init_bound > 0 ? 1.5f * p->init_bound : 0.1f;
    for (int layer = 0; layer < BACKBONE_LAYERS; layer++) {
        static const char *const parts[] = {"attention", "edge_weight"};
        for (int part = 0; part < COUNT_OF(parts); part++) {
            char name[48];
            snprintf(name, sizeof name, "backbone.%d.%s", layer, parts[part]);
            parameter_named(&wider, name)->init_bound *= 3;
        }
    }
    parameter_named(&wider, "pair.out.weight")->init_bound = 0.2f; /* or its bias would drown it */
    parameters_randomise(&wider, scene->worker, stream(FOR_WEIGHTS, 0));
}

static bool build_half(Scene *scene, Statistics *statistics, Error *error) {
    Builder builder = {
        .cities = &scene->cities, .policy = &scene->policy, .statistics = statistics};
    scene_clear_networks(scene);
    for (int route = 0; route < scene->problems->limits.routes / 2; route++)
        if (!add_route(&builder, scene->worker, scene->count, scene->episodes, error))
            return false;
    return true;
}

/* In rounds, as in training. Then it is perturbed, so that no two inputs share their statistics. */
static bool fit_normaliser(Scene *scene, Error *error) {
    Normaliser *normaliser = &scene->policy.normaliser;
    for (int round = 0; round < 2; round++) {
        Statistics statistics = {0};
        if (!build_half(scene, &statistics, error))
            return false;
        normaliser_fit(normaliser, &statistics);
    }
    Rng rng = stream(FOR_NORMALISER, 0);
    for (int input = 0; input < normaliser->count; input++) {
        normaliser->mean[input] += (float)rng_between(&rng, -0.2, 0.2) / normaliser->scale[input];
        normaliser->scale[input] *= (float)rng_between(&rng, 0.5, 1);
    }
    return true;
}

bool scene_open(Scene *scene, const Model *model, Worker *worker, int count, int stops,
                Limits limits, Error *error) {
    *scene = (Scene){.worker = worker, .problems = TAKE(&worker->host, Problem, count)};
    scene->episodes = TAKE(&worker->host, Episode, count);
    while (scene->count < count)
        if (!add_problem(scene, stops, limits, error))
            return false;
    policy_open(&scene->policy, model, worker);
    if (!city_batch_open(&scene->cities, worker, count, scene->problems, model->training_demand,
                         NULL, error))
        return false;
    if (model == &gatv2_model) {
        draw_weights(scene);
        return fit_normaliser(scene, error);
    }
    parameters_randomise(&scene->policy.parameters, worker, stream(FOR_WEIGHTS, 0));
    return build_half(scene, NULL, error);
}

void scene_close(Scene *scene) {
    for (int i = 0; i < scene->count; i++) {
        city_free((City *)scene->problems[i].city);
        network_free(scene->episodes[i].network);
    }
}

void scene_clear_networks(Scene *scene) {
    for (int i = 0; i < scene->count; i++)
        scene->episodes[i].network->count = 0;
}

/* `before` is there because the choice among equally short paths is ours to make. */
static void store_city(const City *city, const char *prefix, Checkpoint *record) {
    int stops = city->stops, cells = stops * stops;
    float *link = NEW(float, 3 * cells), *demand = link + cells, *before = demand + cells;
    for (int at = 0; at < cells; at++) {
        link[at] = city->link[at] == NO_WAY ? -1 : (float)to_minutes(city->link[at]);
        demand[at] = (float)city->demand[at];
        before[at] = city->before[at];
    }
    float *positions = NEW(float, 3 * stops), *terminal = positions + 2 * stops;
    for (int stop = 0; stop < stops; stop++) {
        positions[2 * stop] = (float)city->positions[stop].x;
        positions[2 * stop + 1] = (float)city->positions[stop].y;
        terminal[stop] = city->terminal[stop];
    }
    checkpoint_put(record, prefix, "link", stops, stops, link);
    checkpoint_put(record, prefix, "demand", stops, stops, demand);
    checkpoint_put(record, prefix, "before", stops, stops, before);
    checkpoint_put(record, prefix, "positions", stops, 2, positions);
    checkpoint_put(record, prefix, "terminal", 1, stops, terminal);
    free(link);
    free(positions);
}

void scene_store(const Scene *scene, Checkpoint *record) {
    policy_store(&scene->policy, scene->worker, record);
    json_t *problems = json_array();
    for (int i = 0; i < scene->count; i++) {
        const Problem *problem = &scene->problems[i];
        Limits limits = problem->limits;
        char *prefix = format_text("city.%d.", i);
        store_city(problem->city, prefix, record);
        free(prefix);
        json_array_append_new(problems,
                              json_pack("{s:f, s:f, s:i, s:i, s:i}", "alpha", problem->alpha,
                                        "transfer_minutes", to_minutes(problem->transfer), "routes",
                                        limits.routes, "min_stops", limits.min_stops, "max_stops",
                                        limits.max_stops));
    }
    checkpoint_put_note(record, "problems", problems);
}
