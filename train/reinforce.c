#include "train/reinforce.h"

#include "infer/rollout.h"

static void set_up(const Learner *learner, Minibatch minibatch, Problem *problems,
                   Network *networks, Episode *episodes) {
    const Recipe *recipe = &learner->recipe;
    for (int i = 0; i < minibatch.count; i++) {
        Rng rng = rng_fork(minibatch.rng, (uint64_t)minibatch.cities[i]);
        problems[i] = minibatch_problem(learner, minibatch, i, &rng);
        networks[i] = network_new(recipe->limits.routes, recipe->limits.max_stops);
        episodes[i] = (Episode){.problem = i, .network = &networks[i], .rng = rng};
    }
}

/* Returns the sum over routes of each episode's log-probabilities. */
static Tensor *build_networks(const Builder *builder, Tape *tape, Episode *episodes, Error *error) {
    const CityBatch *cities = builder->cities;
    Tensor *total = tensor_zeros(tape, cities->count, 1);
    for (int route = 0; route < cities->problems->limits.routes; route++) {
        Tensor *own = build_route(builder, tape, cities->count, episodes, error);
        if (!own)
            return NULL;
        total = op_add(tape, total, own, NULL);
    }
    return total;
}

/* The policy's loss is the mean over routes of log-probability times the cost above what was
 * expected, so that descending it makes dear networks rarer. The baseline's is its squared error.
 */
static void learn(const Learner *learner, Tape *tape, Shard *shard, Tensor *log_probability,
                  Tensor *expected, const float *costs) {
    int count = shard->minibatch.count, routes = learner->recipe.limits.routes;
    Rows both[] = {{.tensor = log_probability}, {.tensor = expected}};
    const float(*known)[2] =
        (const float(*)[2])tensor_read(tape, op_concatenate(tape, count, 2, both));
    float *weights = TAKE(&tape->worker->host, float, 2 * count), *shares = weights + count;
    for (int i = 0; i < count; i++) {
        float advantage = costs[i] - known[i][1];
        weights[i] = shard->share * advantage / (float)routes;
        shares[i] = shard->share;
        shard->tally.policy_loss += (double)advantage * known[i][0] / routes;
        shard->tally.baseline_loss += (double)advantage * advantage;
    }
    range_begin(tape->worker, "backward");
    Tensor *policy_loss = op_dot(tape, log_probability, tensor_from(tape, count, 1, weights));
    Tensor *errors = op_squared_error(tape, expected, tensor_from(tape, count, 1, costs));
    Tensor *baseline_loss = op_dot(tape, errors, tensor_from(tape, count, 1, shares));
    CALL(tape->worker, zero, shard->gradient, (size_t)gradient_size(learner) * sizeof(float));
    tape_backward(tape, op_add(tape, policy_loss, baseline_loss, NULL));
    range_end(tape->worker);
}

static bool run_episodes(const Learner *learner, Worker *worker, Shard *shard,
                         const CityBatch *cities, Episode *episodes, Error *error) {
    Tape tape = {.worker = worker, .recording = shard->gradient != NULL};
    Builder builder = {.cities = cities,
                       .policy = &learner->policy,
                       .statistics = shard->statistics ? &shard->statistics->policy : NULL,
                       .gradient = shard->gradient};
    Tensor *log_probability = build_networks(&builder, &tape, episodes, error);
    if (!log_probability)
        return false;

    Outcome *outcomes = TAKE(&worker->host, Outcome, cities->count);
    float *costs = TAKE(&worker->host, float, cities->count);
    judge_episodes(cities, worker, cities->count, episodes, outcomes);
    for (int i = 0; i < cities->count; i++) {
        costs[i] = (float)outcomes[i].cost;
        shard->tally.cost += outcomes[i].cost;
        shard->tally.feasible += outcomes[i].feasible;
    }
    Tensor *expected =
        baseline_predict(&learner->baseline, &tape, cities->count, cities->problems,
                         shard->gradient ? shard->gradient + learner->policy.parameters.size : NULL,
                         shard->statistics ? &shard->statistics->baseline : NULL);
    if (shard->gradient)
        learn(learner, &tape, shard, log_probability, expected, costs);
    return worker_check(worker, error);
}

bool reinforce_shard(const Learner *learner, Worker *worker, Shard *shard, Error *error) {
    WorkerMark mark = worker_mark(worker);
    int count = shard->minibatch.count;
    Problem *problems = TAKE(&worker->host, Problem, count);
    Network *networks = TAKE(&worker->host, Network, count);
    Episode *episodes = TAKE(&worker->host, Episode, count);
    set_up(learner, shard->minibatch, problems, networks, episodes);

    CityBatch cities;
    shard->tally = (Tally){0};
    DemandScale scale = learner->policy.model->training_demand;
    bool ok = city_batch_open(&cities, worker, count, problems, scale, NULL, error) &&
              run_episodes(learner, worker, shard, &cities, episodes, error);
    for (int i = 0; i < count; i++) {
        city_free((City *)problems[i].city);
        network_free(&networks[i]);
    }
    worker_rewind(worker, mark);
    return ok;
}
