#include "infer/rollout.h"

#include <string.h>

#include "infer/linking.h"

/* One route of each episode of a batch. */
typedef struct {
    const Builder *builder;
    Batch batch;
    Worker *worker;
    Forward forward;
    Linking *linking; /* [count], or NULL */
    Tensor *log_probability;
    Error *error;
} Rollout;

static const Problem *problem_of(const Rollout *rollout, int episode) {
    return &rollout->batch.atlas->problems[rollout->batch.episodes[episode].problem];
}

static bool not_a_number(const Rollout *rollout) {
    return fail_system(rollout->error, "the policy's output is not a number");
}

static void show_witness(const Rollout *rollout, const Tensor *log_probabilities, Segments segments,
                         const int32_t *episodes) {
    Witness witness = rollout->builder->witness;
    const float *values = tensor_read(rollout->batch.tape, log_probabilities);
    const int32_t *starts = DOWNLOAD(rollout->worker, segments.starts, segments.count + 1);
    for (int i = 0; i < segments.count; i++)
        witness.see(witness.context, &rollout->forward, episodes[i], starts[i + 1] - starts[i],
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
    CALL(worker, sample, &op);
    if (rollout->builder->witness.see)
        show_witness(rollout, log_probabilities, segments, episodes);

    Tensor *taken = op_gather(tape, log_probabilities, count, op.chosen);
    rollout->log_probability =
        op_add(tape, rollout->log_probability, taken, UPLOAD(worker, episodes, count));
    const int32_t *chosen = DOWNLOAD(worker, op.chosen, count);
    return worker_check(worker, rollout->error) ? chosen : NULL;
}

/* Starting */

static const uint8_t *mask_starts(Rollout *rollout) {
    Worker *worker = rollout->worker;
    const Atlas *atlas = rollout->batch.atlas;
    size_t count = (size_t)rollout->batch.count, stops = (size_t)atlas->stops;
    StartMask op = {.count = (int)count,
                    .cities = atlas->cities,
                    .paths = atlas->paths,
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
    op.mask = TAKE(&worker->device, uint8_t, count * pair_count(atlas->stops));
    CALL(worker, start_mask, &op);
    return op.mask;
}

static Tensor *weigh_starts(Rollout *rollout, Segments segments) {
    Tape *tape = rollout->batch.tape;
    const uint8_t *mask = mask_starts(rollout);
    if (rollout->builder->policy)
        forward_backbone(&rollout->forward);
    range_begin(rollout->worker, "heads");
    Tensor *logits = rollout->builder->policy
                         ? forward_start(&rollout->forward, segments, mask)
                         : tensor_zeros(tape, segments.count * segments.longest, 1);
    Tensor *starts = op_log_softmax(tape, logits, segments, mask);
    range_end(rollout->worker);
    return starts;
}

void builder_remember(Builder *builder, Memo *memo, Worker *worker, int networks) {
    int stops = builder->atlas->stops;
    memo_open(memo, worker, networks, (int[]){stops * WIDTH, pair_count(stops), pair_count(stops)});
    builder->memo = memo;
}

static Tensor *recall_or_weigh_starts(Rollout *rollout, Segments segments) {
    Memo *memo = rollout->builder->memo;
    Forward *forward = &rollout->forward;
    Tape *tape = rollout->batch.tape;
    int count = rollout->batch.count, stops = rollout->batch.atlas->stops;
    uint64_t *keys = TAKE(&rollout->worker->host, uint64_t, count);
    for (int i = 0; i < count; i++)
        keys[i] = network_hash(rollout->batch.episodes[i].network);

    WorkerMark mark = worker_mark(rollout->worker);
    forward->embeddings = tensor_new(tape, count * stops, WIDTH);
    forward->path_sums = tensor_new(tape, count * pair_count(stops), 1);
    Tensor *starts = tensor_new(tape, count * pair_count(stops), 1);
    if (memo_recall(memo, rollout->worker, count, keys,
                    (Tensor *[]){forward->embeddings, forward->path_sums, starts})) {
        forward_prepare_heads(forward);
        return starts;
    }
    worker_rewind(rollout->worker, mark);
    starts = weigh_starts(rollout, segments);
    memo_keep(memo, rollout->worker, count, keys,
              (Tensor *[]){forward->embeddings, forward->path_sums, starts});
    return starts;
}

static bool start_routes(Rollout *rollout, const Growing *all) {
    int pairs = pair_count(rollout->batch.atlas->stops);
    Segments segments = worker_equal_segments(rollout->worker, all->count, pairs);
    Tensor *starts = rollout->builder->memo ? recall_or_weigh_starts(rollout, segments)
                                            : weigh_starts(rollout, segments);
    const int32_t *chosen = decide(rollout, starts, segments, all->episode);
    for (int i = 0; chosen && i < all->count; i++) {
        int pair = chosen[i] - i * pairs, from = pair_larger(pair), to = pair - pair_count(from);
        if (!route_can_start(problem_of(rollout, i), from, to, &rollout->worker->host))
            return not_a_number(rollout);
        route_start(network_add(rollout->batch.episodes[i].network), problem_of(rollout, i)->city,
                    from, to);
    }
    return chosen;
}

/* Halting */

/* Lists an episode's extensions, and returns whether it has a choice between them and halting. */
static bool look_ahead(Rollout *rollout, int episode, Extensions *extensions) {
    const Problem *problem = problem_of(rollout, episode);
    const Route *route = episode_route(&rollout->batch.episodes[episode]);
    Arena *host = &rollout->worker->host;
    *extensions = list_extensions(problem, route, host);
    if (!extensions->count)
        return false;
    bool unlinked =
        rollout->linking && linking_restrict(&rollout->linking[episode], route, extensions, host);
    return !unlinked && route->length >= problem->limits.min_stops &&
           !route_is_open(route, problem->city);
}

/* Leaves in `growing` the episodes that go on. */
static bool halt_routes(Rollout *rollout, Growing *growing) {
    Tape *tape = rollout->batch.tape;
    int32_t *asked = TAKE(&rollout->worker->host, int32_t, 2 * growing->count);
    int32_t *place = asked + growing->count;
    int count = 0;
    for (int i = 0; i < growing->count; i++)
        if (look_ahead(rollout, growing->episode[i], &growing->extensions[i])) {
            asked[count] = growing->episode[i];
            place[count++] = i;
        }
    if (count) {
        Tensor *logits = rollout->builder->policy ? forward_halt(&rollout->forward, count, asked)
                                                  : tensor_zeros(tape, count, 1);
        Segments segments = worker_equal_segments(rollout->worker, count, 2);
        const int32_t *chosen = decide(rollout, op_log_sigmoid(tape, logits), segments, asked);
        if (!chosen)
            return false;
        for (int i = 0; i < count; i++)
            if (chosen[i] % 2)
                growing->extensions[place[i]].count = 0;
    }
    int kept = 0;
    for (int i = 0; i < growing->count; i++)
        if (growing->extensions[i].count) {
            growing->episode[kept] = growing->episode[i];
            growing->extensions[kept++] = growing->extensions[i];
        }
    growing->count = kept;
    return true;
}

/* Extending */

static bool extend_routes(Rollout *rollout, const Growing *growing) {
    Worker *worker = rollout->worker;
    Tape *tape = rollout->batch.tape;
    int32_t *starts = TAKE(&worker->host, int32_t, growing->count + 1);
    starts[0] = 0;
    for (int i = 0; i < growing->count; i++)
        starts[i + 1] = starts[i] + growing->extensions[i].count;
    int rows = starts[growing->count];
    uint8_t *allowed = TAKE(&worker->host, uint8_t, rows);
    for (int i = 0; i < growing->count; i++)
        memcpy(allowed + starts[i], growing->extensions[i].allowed,
               (size_t)(starts[i + 1] - starts[i]));

    const uint8_t *mask = UPLOAD(worker, allowed, rows);
    Segments segments = worker_segments(worker, growing->count, starts);
    Tensor *logits = rollout->builder->policy
                         ? forward_extend(&rollout->forward, growing, segments, mask)
                         : tensor_zeros(tape, rows, 1);
    const int32_t *chosen =
        decide(rollout, op_log_softmax(tape, logits, segments, mask), segments, growing->episode);
    for (int i = 0; chosen && i < growing->count; i++) {
        if (!allowed[chosen[i]])
            return not_a_number(rollout);
        route_extend(episode_route(&rollout->batch.episodes[growing->episode[i]]),
                     &growing->extensions[i], chosen[i] - starts[i]);
    }
    return chosen;
}

/* The whole route */

static Growing begin(Rollout *rollout) {
    Worker *worker = rollout->worker;
    Batch *batch = &rollout->batch;
    const Builder *builder = rollout->builder;
    Growing all = {.count = batch->count, .episode = TAKE(&worker->host, int32_t, batch->count)};
    all.extensions = TAKE(&worker->host, Extensions, batch->count);
    int32_t *problems = TAKE(&worker->host, int32_t, batch->count);
    rollout->linking = builder->link_demand ? TAKE(&worker->host, Linking, batch->count) : NULL;
    for (int i = 0; i < batch->count; i++) {
        all.episode[i] = i;
        problems[i] = batch->episodes[i].problem;
        if (rollout->linking)
            rollout->linking[i] =
                linking_new(problem_of(rollout, i), batch->episodes[i].network, &worker->host);
    }
    batch->problem = UPLOAD(worker, problems, batch->count);
    rollout->log_probability = tensor_zeros(batch->tape, batch->count, 1);
    if (builder->policy) {
        batch->normaliser = &builder->policy->normaliser;
        rollout->forward = (Forward){.batch = batch,
                                     .policy = builder->policy,
                                     .still = builder->still,
                                     .seen = observe(batch)};
        rollout->forward.weights =
            parameters_bind(&builder->policy->parameters, batch->tape, builder->gradient);
    }
    return all;
}

Tensor *build_route(const Builder *builder, Tape *tape, int count, Episode *episodes,
                    Error *error) {
    Rollout rollout = {
        .builder = builder,
        .batch = {.tape = tape,
                  .atlas = builder->atlas,
                  .survey = builder->survey,
                  .count = count,
                  .episodes = episodes},
        .worker = tape->worker,
        .error = error,
    };
    range_begin(tape->worker, "rollout");
    Growing growing = begin(&rollout);
    bool ok = start_routes(&rollout, &growing);
    range_begin(tape->worker, "heads");
    while (ok && growing.count)
        ok = halt_routes(&rollout, &growing) &&
             (!growing.count || extend_routes(&rollout, &growing));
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

void judge_episodes(const Atlas *atlas, Worker *worker, int count, const Episode *episodes,
                    Outcome *outcomes) {
    ArenaMark mark = arena_mark(&worker->host);
    Candidate *candidates = TAKE(&worker->host, Candidate, count);
    for (int i = 0; i < count; i++)
        candidates[i] = (Candidate){episodes[i].problem, episodes[i].network};
    evaluate(&atlas->evaluator, worker, count, candidates, outcomes);
    arena_rewind(&worker->host, mark);
}
