#include "bench/peer/trial.h"

#include <stdlib.h>

#include "base/memory.h"
#include "engine/adam.h"

/* Small, so that some seed keeps every rectifier's input clear of zero. */
enum { EPISODES = 5, STOPS = 14, ROUTES = 5, MIN_STOPS = 3, MAX_STOPS = 7 };

/* A route is started, and then asked to halt and to grow at most once for each stop. */
enum { MAX_OPTIONS = ROUTES * (STOPS * STOPS + MAX_STOPS * (2 + 2 * STOPS)) };

/* The rate is large so that a weight's move stands well clear of the weight's own rounding. */
static const float BASELINE = 1, RATE = 0.05f, WEIGHT_DECAY = 1e-3f, MAX_NORM = 1;

typedef struct {
    Scene scene;
    int route;      /* the one being built */
    json_t *stages; /* [episode][route]: the route's stops after its start and each extension */
    float embeddings[ROUTES][EPISODES * STOPS * WIDTH];
    float log_probability[ROUTES][EPISODES];
    float options[EPISODES][MAX_OPTIONS];
    int option_count[EPISODES];
} Trial;

static void note_stage(Trial *trial, int episode) {
    const Route *route = episode_route(&trial->scene.episodes[episode]);
    json_t *routes = json_array_get(trial->stages, (size_t)episode), *stops = json_array();
    for (int i = 0; i < route->length; i++)
        json_array_append_new(stops, json_integer(route->stops[i]));
    if (json_array_size(routes) == (size_t)trial->route)
        json_array_append_new(routes, json_array());
    json_t *stages = json_array_get(routes, (size_t)trial->route);
    if (!json_equal(stops, json_array_get(stages, json_array_size(stages) - 1)))
        json_array_append(stages, stops);
    json_decref(stops);
}

static int ascending(const void *a, const void *b) {
    float x = *(const float *)a, y = *(const float *)b;
    return (x > y) - (x < y);
}

/* Options are sorted so that the peer need not list them in our order. */
static void see_decision(void *context, const Forward *forward, int episode, int options,
                         const float *log_probabilities) {
    Trial *trial = context;
    float *legal = trial->options[episode] + trial->option_count[episode];
    int count = 0;
    for (int i = 0; i < options; i++)
        if (log_probabilities[i] != -INFINITY)
            legal[count++] = log_probabilities[i];
    qsort(legal, (size_t)count, sizeof *legal, ascending);
    trial->option_count[episode] += count;

    if (trial->scene.episodes[episode].network->count > trial->route)
        note_stage(trial, episode);
    else if (episode == 0)
        CALL(trial->scene.worker, download, trial->embeddings[trial->route],
             forward->embeddings->data, sizeof *trial->embeddings);
}

/* Returns the sum of each episode's log-probabilities. */
static Tensor *roll_out(Trial *trial, Tape *tape, float *gradient, Error *error) {
    Scene *scene = &trial->scene;
    Builder builder = {.cities = &scene->cities,
                       .policy = &scene->policy,
                       .hook = {see_decision, trial},
                       .gradient = gradient};
    Tensor *total = tensor_zeros(tape, EPISODES, 1);
    scene_clear_networks(scene);
    for (trial->route = 0; trial->route < ROUTES; trial->route++) {
        Tensor *own = build_route(&builder, tape, EPISODES, scene->episodes, error);
        if (!own)
            return NULL;
        CALL(scene->worker, download, trial->log_probability[trial->route], own->data,
             sizeof *trial->log_probability);
        for (int episode = 0; episode < EPISODES; episode++)
            note_stage(trial, episode);
        total = op_add(tape, total, own, NULL);
    }
    return total;
}

static void store_rollout(const Trial *trial, Checkpoint *record) {
    float *options = NEW(float, EPISODES *MAX_OPTIONS);
    int count = 0;
    for (int episode = 0; episode < EPISODES; episode++)
        for (int i = 0; i < trial->option_count[episode]; i++)
            options[count++] = trial->options[episode][i];
    checkpoint_put(record, "", "options", 1, count, options);
    free(options);
    checkpoint_put(record, "", "embeddings", ROUTES * EPISODES * STOPS, WIDTH,
                   (const float *)trial->embeddings);
    checkpoint_put(record, "", "log_probability", ROUTES, EPISODES,
                   (const float *)trial->log_probability);
    checkpoint_put_note(record, "stages", json_incref(trial->stages));
}

static void reinforce(Scene *scene, Tape *tape, Tensor *log_probability, Checkpoint *record) {
    Outcome outcomes[EPISODES];
    float costs[EPISODES], advantages[EPISODES];
    judge_episodes(&scene->cities, scene->worker, EPISODES, scene->episodes, outcomes);
    for (int i = 0; i < EPISODES; i++) {
        costs[i] = (float)outcomes[i].cost;
        advantages[i] = (costs[i] - BASELINE) / (EPISODES * ROUTES);
    }
    checkpoint_put(record, "", "cost", 1, EPISODES, costs);
    tape_backward(tape, op_dot(tape, log_probability, tensor_from(tape, EPISODES, 1, advantages)));
}

/* Adam's first step is only the gradient's sign, which rounding can flip. So it is taken on a
 * gradient that keeps away from zero, and that is small enough to escape clipping. */
static const float *warm_up_gradient(const Parameters *parameters, Worker *worker) {
    float *values = NEW(float, parameters->size);
    Rng rng = {.seed = 2};
    for (const Parameter *p = parameters->list; p < parameters->list + parameters->count; p++)
        for (int i = 0; i < p->rows * p->cols; i++) {
            float size = (float)rng_between(&rng, 0.002, 0.004);
            values[p->offset + i] = rng_below(&rng, 2) ? size : -size;
        }
    const float *gradient = UPLOAD(worker, values, parameters->size);
    free(values);
    return gradient;
}

static void descend(Scene *scene, const float *gradient, Checkpoint *record) {
    Worker *worker = scene->worker;
    const Parameters *parameters = &scene->policy.parameters;
    const float *before = DOWNLOAD(worker, parameters->values, parameters->size);
    const float *warm_up = warm_up_gradient(parameters, worker);
    Adam adam = adam_new(parameters, worker, RATE, WEIGHT_DECAY, MAX_NORM);
    adam_step(&adam, parameters, worker, warm_up, 1);
    adam_step(&adam, parameters, worker, gradient, 2);
    float *moves = DOWNLOAD(worker, parameters->values, parameters->size);
    for (int i = 0; i < parameters->size; i++)
        moves[i] -= before[i];

    parameters_store(parameters, worker, warm_up, "warm_up.", record);
    parameters_store(parameters, worker, gradient, "gradient.", record);
    parameters_store(parameters, worker, UPLOAD(worker, moves, parameters->size), "adam.", record);
    checkpoint_put_note(record, "training",
                        json_pack("{s:f, s:f, s:f, s:f}", "baseline", BASELINE, "rate", RATE,
                                  "weight_decay", WEIGHT_DECAY, "max_norm", MAX_NORM));
}

static bool learn(Trial *trial, Checkpoint *record, Error *error) {
    Scene *scene = &trial->scene;
    Tape tape = {.worker = scene->worker, .recording = true};
    float *gradient = parameters_array(&scene->policy.parameters, scene->worker);
    scene_store(scene, record);
    Tensor *log_probability = roll_out(trial, &tape, gradient, error);
    if (!log_probability)
        return false;
    store_rollout(trial, record);
    reinforce(scene, &tape, log_probability, record);
    descend(scene, gradient, record);
    return worker_check(scene->worker, error);
}

bool run_trial(const Backend *backend, Checkpoint *record, Error *error) {
    Worker *worker = worker_open(backend, error);
    if (!worker)
        return false;
    Trial *trial = NEW(Trial, 1);
    trial->stages = json_array();
    for (int episode = 0; episode < EPISODES; episode++)
        json_array_append_new(trial->stages, json_array());
    Limits limits = {ROUTES, MIN_STOPS, MAX_STOPS};
    bool ok = scene_open(&trial->scene, &gatv2_model, worker, EPISODES, STOPS, limits, error) &&
              learn(trial, record, error);
    scene_close(&trial->scene);
    json_decref(trial->stages);
    free(trial);
    worker_close(worker);
    return ok;
}
