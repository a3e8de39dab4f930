#include "infer/rollout.h"

#include <string.h>

#include "infer/mdp/greedy.h"
#include "infer/mdp/linking.h"

/* One route of each episode of a batch. */
typedef struct {
    const Builder *builder;
    Batch batch;
    Worker *worker;
    const Model *model;
    Forward forward;
    Linking *linking; /* of each state, or NULL */
    Tensor *log_probability;
    Error *error;
} Rollout;

static const Policy NO_POLICY = {.model = &uniform_model};

static const Policy *or_uniform(const Policy *policy) {
    return policy ? policy : &NO_POLICY;
}

DemandScale planning_scale(const Policy *policy) {
    return or_uniform(policy)->model->planning_demand;
}

bool policy_connects_demand(const Policy *policy) {
    return or_uniform(policy)->model->connects_demand;
}

static bool not_a_number(const Rollout *rollout) {
    return fail_system(rollout->error, "the policy's output is not a number");
}

static void call_hook(const Rollout *rollout, const Tensor *log_probabilities, Segments segments,
                      const int32_t *episodes) {
    DecisionHook hook = rollout->builder->hook;
    const float *values = tensor_read(rollout->batch.tape, log_probabilities);
    const int32_t *starts = DOWNLOAD(rollout->worker, segments.starts, segments.count + 1);
    for (int i = 0; i < segments.count; i++)
        hook.see(hook.context, &rollout->forward, episodes[i], starts[i + 1] - starts[i],
                 values + starts[i]);
}

/* Takes one decision for each of these episodes, with the only read-back of the step. Returns each
 * one's row of `log_probabilities`, or NULL if the device has failed. */
static const int32_t *decide(Rollout *rollout, Tensor *log_probabilities, Segments segments,
                             const int32_t *episodes) {
    Worker *worker = rollout->worker;
    Tape *tape = rollout->batch.tape;
    int count = segments.count;
    Rng *rngs = TAKE(&worker->host, Rng, count);
    for (int i = 0; i < count; i++) {
        Rng *own = &rollout->batch.episodes[episodes[i]].rng;
        rngs[i] = *own;
        own->position++;
    }
    Sample op = {.rows = log_probabilities->rows, .segments = segments};
    op.log_probability = log_probabilities->data;
    op.rngs = rollout->builder->greedy ? NULL : UPLOAD(worker, rngs, count);
    op.chosen = TAKE(&worker->device, int32_t, count);
    CALL(worker, tensor.sample, &op);
    if (rollout->builder->hook.see)
        call_hook(rollout, log_probabilities, segments, episodes);

    Tensor *taken = op_gather(tape, log_probabilities, count, op.chosen);
    rollout->log_probability =
        op_add(tape, rollout->log_probability, taken, UPLOAD(worker, episodes, count));
    const int32_t *chosen = DOWNLOAD(worker, op.chosen, count);
    return worker_check(worker, rollout->error) ? chosen : NULL;
}

/* Starting */

static const uint8_t *mask_starts(Rollout *rollout) {
    Worker *worker = rollout->worker;
    const CityBatch *cities = rollout->batch.cities;
    size_t count = (size_t)rollout->batch.count, stops = (size_t)cities->stops;
    StartMask op = {.count = (int)count,
                    .cities = cities->arrays,
                    .paths = cities->paths,
                    .city = rollout->batch.problem};
    if (rollout->linking) {
        int32_t *groups = TAKE(&worker->host, int32_t, count * stops);
        bool needed = false;
        for (size_t i = 0; i < count; i++) {
            memcpy(groups + i * stops, rollout->linking[i].group, stops * sizeof *groups);
            needed = needed || rollout->linking[i].wanted_pairs > 0;
        }
        op.group = needed ? UPLOAD(worker, groups, count * stops) : NULL;
    }
    op.mask = TAKE(&worker->device, uint8_t, count * pair_count(cities->stops));
    CALL(worker, transit.start_mask, &op);
    return op.mask;
}

/* Returns the log-probabilities, or NULL if the watch said stop. */
static Tensor *weigh_starts(Rollout *rollout, Segments segments) {
    Tape *tape = rollout->batch.tape;
    const uint8_t *mask = mask_starts(rollout);
    range_begin(rollout->worker, "backbone");
    rollout->model->encode(&rollout->forward);
    range_end(rollout->worker);
    if (forward_stopped(&rollout->forward))
        return NULL;
    range_begin(rollout->worker, "heads");
    Tensor *logits = rollout->model->score_starts(&rollout->forward, segments, mask);
    Tensor *starts = op_log_softmax(tape, logits, segments, mask);
    range_end(rollout->worker);
    return starts;
}

void builder_remember(Builder *builder, Memo *memo, Worker *worker, int networks) {
    if (builder->policy->model->build_routes)
        return;
    int stops = builder->cities->stops;
    int embeddings = stops * builder->policy->embedding_width;
    memo_open(memo, worker, networks, (int[]){embeddings, pair_count(stops), pair_count(stops)});
    builder->memo = memo;
}

static Tensor *recall_or_weigh_starts(Rollout *rollout, Segments segments) {
    Memo *memo = rollout->builder->memo;
    Forward *forward = &rollout->forward;
    Tape *tape = rollout->batch.tape;
    int count = rollout->batch.count, stops = rollout->batch.cities->stops;
    uint64_t *keys = TAKE(&rollout->worker->host, uint64_t, count);
    for (int i = 0; i < count; i++)
        keys[i] = network_hash(batch_first_copy(&rollout->batch, i)->network);

    WorkerMark mark = worker_mark(rollout->worker);
    int width = forward->policy->embedding_width;
    forward->embeddings = width ? tensor_new(tape, count * stops, width) : NULL;
    forward->path_sums = tensor_new(tape, count * pair_count(stops), 1);
    Tensor *starts = tensor_new(tape, count * pair_count(stops), 1);
    if (memo_recall(memo, rollout->worker, count, keys,
                    (Tensor *[]){forward->embeddings, forward->path_sums, starts})) {
        if (rollout->model->prepare_heads)
            rollout->model->prepare_heads(forward);
        return starts;
    }
    worker_rewind(rollout->worker, mark);
    starts = weigh_starts(rollout, segments);
    if (starts)
        memo_keep(memo, rollout->worker, count, keys,
                  (Tensor *[]){forward->embeddings, forward->path_sums, starts});
    return starts;
}

/* For one copy of each state. */
static bool start_copy(Rollout *rollout, Tensor *starts, Segments segments, int copy) {
    const Batch *batch = &rollout->batch;
    int32_t *episodes = TAKE(&rollout->worker->host, int32_t, batch->count);
    for (int state = 0; state < batch->count; state++)
        episodes[state] = state * batch->copies + copy;
    const int32_t *chosen = decide(rollout, starts, segments, episodes);
    for (int state = 0; chosen && state < batch->count; state++) {
        const Problem *problem = batch_problem(batch, episodes[state]);
        int pair = chosen[state] - state * segments.longest;
        int from = pair_larger(pair), to = pair - pair_count(from);
        if (!route_can_start(problem, from, to, &rollout->worker->host))
            return not_a_number(rollout);
        route_start(network_add(batch->episodes[episodes[state]].network), problem->city, from, to);
    }
    return chosen;
}

static bool start_greedily(Rollout *rollout) {
    const Batch *batch = &rollout->batch;
    for (int i = 0; i < batch->count * batch->copies; i++) {
        Episode *episode = &batch->episodes[i];
        if (!greedy_start(batch_problem(batch, i),
                          stops_with_demand(batch->cities, episode->problem), episode,
                          &rollout->worker->host))
            return no_route_can_start(batch_problem(batch, i), rollout->error);
    }
    return true;
}

static bool start_routes(Rollout *rollout) {
    const Batch *batch = &rollout->batch;
    if (forward_stopped(&rollout->forward))
        return start_greedily(rollout);
    Segments segments =
        worker_equal_segments(rollout->worker, batch->count, pair_count(batch->cities->stops));
    Tensor *starts = rollout->builder->memo ? recall_or_weigh_starts(rollout, segments)
                                            : weigh_starts(rollout, segments);
    if (!starts)
        return start_greedily(rollout);
    for (int copy = 0; copy < batch->copies; copy++)
        if (!start_copy(rollout, starts, segments, copy))
            return false;
    return true;
}

/* Halting */

/* Lists an episode's extensions, and returns whether it has a choice between them and halting. */
static bool look_ahead(Rollout *rollout, int episode, Extensions *extensions) {
    const Problem *problem = batch_problem(&rollout->batch, episode);
    const Route *route = episode_route(&rollout->batch.episodes[episode]);
    Arena *host = &rollout->worker->host;
    *extensions = list_extensions(problem, route, host);
    if (!extensions->count)
        return false;
    bool unlinked =
        rollout->linking && linking_restrict(&rollout->linking[episode / rollout->batch.copies],
                                             route, extensions, host);
    return !unlinked && route_may_halt(problem, route);
}

/* Leaves in `growing` the episodes that still have extensions. */
static void drop_finished(Growing *growing) {
    int kept = 0;
    for (int i = 0; i < growing->count; i++)
        if (growing->extensions[i].count) {
            growing->episode[kept] = growing->episode[i];
            growing->may_halt[kept] = growing->may_halt[i];
            growing->extensions[kept++] = growing->extensions[i];
        }
    growing->count = kept;
}

/* As a decision of its own, which sees nothing of the extensions. */
static bool halt_routes(Rollout *rollout, Growing *growing) {
    Tape *tape = rollout->batch.tape;
    int32_t *asked = TAKE(&rollout->worker->host, int32_t, 2 * growing->count);
    int32_t *place = asked + growing->count;
    int count = 0;
    for (int i = 0; i < growing->count; i++)
        if (growing->may_halt[i]) {
            asked[count] = growing->episode[i];
            place[count++] = i;
        }
    if (!count)
        return true;
    Tensor *logits = rollout->model->score_halting(&rollout->forward, count, asked);
    Segments segments = worker_equal_segments(rollout->worker, count, 2);
    const int32_t *chosen = decide(rollout, op_log_sigmoid(tape, logits), segments, asked);
    for (int i = 0; chosen && i < count; i++)
        if (chosen[i] % 2)
            growing->extensions[place[i]].count = 0;
    return chosen;
}

/* Extending */

/* Each growing route's extensions, and then halting if that is to be one of them. */
typedef struct {
    int rows;
    int32_t *starts;
    uint8_t *allowed;
    Segments segments;
    const uint8_t *mask; /* `allowed`, on the device */
} Options;

static Options list_options(Worker *worker, const Growing *growing, bool with_halting) {
    Options options = {.starts = TAKE_ZEROS(&worker->host, int32_t, growing->count + 1)};
    for (int i = 0; i < growing->count; i++)
        options.starts[i + 1] = options.rows += growing->extensions[i].count + with_halting;
    options.allowed = TAKE(&worker->host, uint8_t, options.rows);
    for (int i = 0; i < growing->count; i++) {
        options.allowed[options.starts[i + 1] - 1] = growing->may_halt[i];
        memcpy(options.allowed + options.starts[i], growing->extensions[i].allowed,
               (size_t)growing->extensions[i].count);
    }
    options.mask = UPLOAD(worker, options.allowed, options.rows);
    options.segments = worker_segments(worker, growing->count, options.starts);
    return options;
}

/* Puts a logit of 0 after each route's extensions. */
static Tensor *add_halting(Tape *tape, Tensor *logits, const Options *extensions) {
    int32_t *rows = TAKE(&tape->worker->host, int32_t, logits->rows);
    for (int i = 0; i < extensions->segments.count; i++)
        for (int row = extensions->starts[i]; row < extensions->starts[i + 1]; row++)
            rows[row] = row + i;
    Tensor *zeros = tensor_zeros(tape, logits->rows + extensions->segments.count, 1);
    return op_add(tape, zeros, logits, UPLOAD(tape->worker, rows, logits->rows));
}

static bool extend_routes(Rollout *rollout, Growing *growing, bool with_halting) {
    Tape *tape = rollout->batch.tape;
    Options options = list_options(rollout->worker, growing, false);
    Tensor *logits = rollout->model->score_extensions(&rollout->forward, growing, options.segments,
                                                      options.mask);
    if (with_halting) {
        logits = add_halting(tape, logits, &options);
        options = list_options(rollout->worker, growing, true);
    }
    const int32_t *chosen =
        decide(rollout, op_log_softmax(tape, logits, options.segments, options.mask),
               options.segments, growing->episode);
    for (int i = 0; chosen && i < growing->count; i++) {
        Extensions *own = &growing->extensions[i];
        if (!options.allowed[chosen[i]])
            return not_a_number(rollout);
        if (chosen[i] - options.starts[i] == own->count)
            own->count = 0;
        else
            route_extend(episode_route(&rollout->batch.episodes[growing->episode[i]]), own,
                         chosen[i] - options.starts[i]);
    }
    return chosen;
}

static bool grow_routes(Rollout *rollout, Growing *growing) {
    bool as_one_choice = !rollout->model->score_halting;
    for (int i = 0; i < growing->count; i++)
        growing->may_halt[i] = look_ahead(rollout, growing->episode[i], &growing->extensions[i]);
    if (!as_one_choice && !halt_routes(rollout, growing))
        return false;
    drop_finished(growing);
    if (growing->count && !extend_routes(rollout, growing, as_one_choice))
        return false;
    drop_finished(growing);
    return true;
}

static void grow_greedily(Rollout *rollout, const Growing *growing) {
    const Batch *batch = &rollout->batch;
    for (int i = 0; i < growing->count; i++) {
        Episode *episode = &batch->episodes[growing->episode[i]];
        greedy_grow(batch_problem(batch, growing->episode[i]),
                    stops_with_demand(batch->cities, episode->problem), episode,
                    &rollout->worker->host);
    }
}

/* The whole route */

static Growing all_episodes(Worker *worker, int count) {
    Growing all = {.count = count};
    all.episode = TAKE(&worker->host, int32_t, all.count);
    all.extensions = TAKE(&worker->host, Extensions, all.count);
    all.may_halt = TAKE(&worker->host, bool, all.count);
    for (int i = 0; i < all.count; i++)
        all.episode[i] = i;
    return all;
}

static void observe_states(Rollout *rollout) {
    Worker *worker = rollout->worker;
    Batch *batch = &rollout->batch;
    const Builder *builder = rollout->builder;
    int32_t *problems = TAKE(&worker->host, int32_t, batch->count);
    rollout->linking = builder->link_demand ? TAKE(&worker->host, Linking, batch->count) : NULL;
    for (int state = 0; state < batch->count; state++) {
        const Episode *first = batch_first_copy(batch, state);
        problems[state] = first->problem;
        if (rollout->linking)
            rollout->linking[state] = linking_new(&batch->cities->problems[first->problem],
                                                  first->network, &worker->host);
    }
    batch->problem = UPLOAD(worker, problems, batch->count);
    rollout->forward.seen = rollout->model->observe(batch);
    rollout->forward.weights =
        parameters_bind(&rollout->forward.policy->parameters, batch->tape, builder->gradient);
}

Tensor *build_route(const Builder *builder, Tape *tape, int count, Episode *episodes,
                    Error *error) {
    int copies = builder->copies ? builder->copies : 1;
    const Policy *policy = or_uniform(builder->policy);
    if (policy->model->build_routes)
        return policy->model->build_routes(builder, tape, count, episodes, error);
    Rollout rollout = {
        .builder = builder,
        .batch = {.tape = tape,
                  .cities = builder->cities,
                  .normaliser = &policy->normaliser,
                  .statistics = builder->statistics,
                  .count = count / copies,
                  .copies = copies,
                  .episodes = episodes},
        .worker = tape->worker,
        .model = policy->model,
        .forward = {.batch = &rollout.batch,
                    .policy = policy,
                    .watch = builder->watch,
                    .stopped = !builder->cities->complete},
        .error = error,
    };
    range_begin(tape->worker, "rollout");
    rollout.log_probability = tensor_zeros(tape, count, 1);
    Growing growing = all_episodes(tape->worker, count);
    if (!forward_stopped(&rollout.forward))
        observe_states(&rollout);
    bool ok = start_routes(&rollout);
    range_begin(tape->worker, "heads");
    while (ok && growing.count && !forward_stopped(&rollout.forward))
        ok = grow_routes(&rollout, &growing);
    if (ok)
        grow_greedily(&rollout, &growing);
    range_end(tape->worker);
    range_end(tape->worker);
    return ok ? rollout.log_probability : NULL;
}

bool add_route(const Builder *builder, Worker *worker, int count, Episode *episodes, Error *error) {
    WorkerMark mark = worker_mark(worker);
    bool ok = build_route(builder, &(Tape){.worker = worker}, count, episodes, error);
    worker_rewind(worker, mark);
    return ok;
}

void judge_episodes(const CityBatch *cities, Worker *worker, int count, const Episode *episodes,
                    Outcome *outcomes) {
    ArenaMark mark = arena_mark(&worker->host);
    Candidate *candidates = TAKE(&worker->host, Candidate, count);
    for (int i = 0; i < count; i++)
        candidates[i] = (Candidate){episodes[i].problem, episodes[i].network};
    evaluate(&cities->evaluator, worker, count, candidates, outcomes);
    arena_rewind(&worker->host, mark);
}
