#include "train/practice.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "datasets/synthetic/variety.h"
#include "infer/rollout.h"
#include "train/outlook.h"

enum { FEWEST_STOPS = 20, MOST_STOPS = 150 };
static const double STEEPNESS = 6;

/* One city's practice. */
typedef struct {
    const Recipe *recipe;
    Worker *worker;
    Shard *shard;
    Builder builder;
    Profile profile;
    Rng rng;
    Network network;
    Network *rivals; /* [recipe->rollouts] */
    Error *error;
} Practice;

/* From routes that can barely cover the city to many times that. Sparse streets leave little way
 * for a long route, and a route can call at only two dead ends. */
static Limits draw_limits(const City *city, Rng *rng) {
    int stops = city->stops, dead_ends = 0;
    for (int stop = 0; stop < stops; stop++)
        dead_ends += city_links_at(city, stop) == 1;
    double density = pow(fmin(city->first_neighbour[stops] / (2.0 * stops) - 1, 1), 2);
    Limits limits = {.min_stops = 2,
                     .max_stops = (int)(sqrt(stops) * rng_log_between(rng, 1.6, 4.5))};
    if (rng_below(rng, 5) >= 2)
        limits.min_stops =
            max_int((int)(limits.max_stops * rng_between(rng, 0.1, 0.55) * density), 2);
    limits.routes = (int)ceil(stops * rng_log_between(rng, 2.5, 14) / limits.max_stops) + dead_ends;
    return limits;
}

/* The cities are the same for every seed. */
static Problem draw_problem(const Learner *learner, Lesson lesson, int index, Rng *rng,
                            Error *error) {
    if (learner->cities)
        return lesson_problem(learner, lesson, index, rng);
    Rng own = rng_fork((Rng){.seed = DATA_SEED}, (uint64_t)lesson.cities[index]);
    int stops = (int)rng_log_between(&own, FEWEST_STOPS, MOST_STOPS + 1);
    Problem problem = {.city = generate_varied_city(stops, own, error),
                       .transfer = to_ticks(learner->recipe.transfer_minutes)};
    problem.alpha = draw_alpha(rng);
    if (problem.city)
        problem.limits = draw_limits(problem.city, rng);
    return problem;
}

/* A route's worth by its place among its rivals, so that no city's or state's costs outweigh
 * another's. It falls steeply, since a search keeps only the best of what it is offered. */
static double worth(const double *costs, int count, int own) {
    int better = 0, equal = 0;
    for (int i = 0; i < count; i++) {
        better += costs[i] < costs[own];
        equal += costs[i] == costs[own];
    }
    double sum = 0;
    for (int place = better; place < better + equal; place++)
        sum += pow(1 - (place + 0.5) / count, STEEPNESS);
    return (STEEPNESS + 1) * sum / equal;
}

/* The rivals' mean is each one's baseline. An unlikely route is worth a little more, which keeps
 * the policy from offering the same one every time. */
static void learn(Practice *practice, Tape *tape, Tensor *log_probability, const double *costs) {
    const Recipe *recipe = practice->recipe;
    int count = recipe->rollouts;
    const float *logs = tensor_read(tape, log_probability);
    float *weights = TAKE(&tape->worker->host, float, count);
    double mean = 0;
    double share = practice->shard->share / (double)recipe->builds / count;
    for (int i = 0; i < count; i++) {
        weights[i] = (float)(worth(costs, count, i) - recipe->entropy * logs[i]);
        mean += (double)weights[i] / count;
    }
    for (int i = 0; i < count; i++) {
        weights[i] = (float)((mean - weights[i]) * share);
        practice->shard->tally.policy_loss += weights[i] * logs[i] / practice->shard->share;
    }
    range_begin(tape->worker, "backward");
    tape_backward(tape, op_dot(tape, log_probability, tensor_from(tape, count, 1, weights)));
    range_end(tape->worker);
}

static const double *weigh_rivals(const Practice *practice, const Episode *episodes) {
    const CityBatch *atlas = practice->builder.atlas;
    const Profile *profile = &practice->profile;
    Arena *host = &practice->worker->host;
    int count = practice->recipe->rollouts;
    int joins = find_coverage(atlas->problems, profile, &practice->network, host).joins;
    Prices prices = find_prices(atlas->problems, profile, practice->network.count, joins);
    Outcome *outcomes = TAKE(host, Outcome, count);
    double *costs = TAKE(host, double, count);
    judge_episodes(atlas, practice->worker, count, episodes, outcomes);
    for (int i = 0; i < count; i++)
        costs[i] =
            outlook(atlas->problems, profile, prices, episodes[i].network, &outcomes[i], host);
    return costs;
}

/* Adds the best of several routes to the network, and learns from all. */
static bool try_rivals(Practice *practice) {
    Worker *worker = practice->worker;
    WorkerMark mark = worker_mark(worker);
    Builder builder = practice->builder;
    int count = builder.copies = practice->recipe->rollouts, best = 0;
    Episode *episodes = TAKE(&worker->host, Episode, count);
    for (int i = 0; i < count; i++) {
        network_copy(&practice->rivals[i], &practice->network);
        episodes[i] =
            (Episode){0, &practice->rivals[i], rng_fork(practice->rng, practice->rng.position++)};
    }
    builder.gradient = practice->shard->gradient;
    Tape tape = {.worker = worker, .recording = builder.gradient != NULL};
    Tensor *log_probability = build_route(&builder, &tape, count, episodes, practice->error);
    if (log_probability) {
        const double *costs = weigh_rivals(practice, episodes);
        for (int i = 1; i < count; i++)
            best = costs[i] < costs[best] ? i : best;
        network_copy(&practice->network, &practice->rivals[best]);
        if (tape.recording)
            learn(practice, &tape, log_probability, costs);
    }
    worker_rewind(worker, mark);
    return log_probability;
}

static Outcome judge(const Practice *practice) {
    Outcome outcome;
    evaluate(&practice->builder.atlas->evaluator, practice->worker, 1,
             &(Candidate){0, &practice->network}, &outcome);
    return outcome;
}

/* Early routes are likelier lessons, as only they have a city to connect. */
static bool build(Practice *practice) {
    int routes = practice->network.capacity;
    bool *lessons = TAKE_ZEROS(&practice->worker->host, bool, routes), ok = true;
    for (int i = 0; i < practice->recipe->builds; i++)
        lessons[(int)(routes * pow(rng_uniform(&practice->rng), 2))] = true;
    for (int r = 0; ok && r < routes; r++) {
        Episode episode = {0, &practice->network,
                           rng_fork(practice->rng, practice->rng.position++)};
        ok = lessons[r]
                 ? try_rivals(practice)
                 : add_route(&practice->builder, practice->worker, 1, &episode, practice->error);
    }
    return ok;
}

static bool practise(Practice *practice) {
    const Problem *problem = practice->builder.atlas->problems;
    int rollouts = practice->recipe->rollouts;
    practice->profile = profile_new(problem, &practice->worker->host);
    practice->network = network_new(problem->limits.routes, route_room(problem));
    practice->rivals = NEW(Network, rollouts);
    for (int i = 0; i < rollouts; i++)
        practice->rivals[i] = network_new(problem->limits.routes, route_room(problem));
    bool ok = build(practice);
    Outcome outcome = judge(practice);
    practice->shard->tally.cost += outcome.cost;
    practice->shard->tally.feasible += outcome.feasible;
    for (int i = 0; i < rollouts; i++)
        network_free(&practice->rivals[i]);
    free(practice->rivals);
    network_free(&practice->network);
    return ok && worker_check(practice->worker, practice->error);
}

bool practise_shard(const Learner *learner, Worker *worker, Shard *shard, Error *error) {
    bool ok = true;
    shard->tally = (Tally){0};
    if (shard->gradient)
        CALL(worker, zero, shard->gradient, (size_t)gradient_size(learner) * sizeof(float));
    for (int i = 0; ok && i < shard->lesson.count; i++) {
        WorkerMark mark = worker_mark(worker);
        CityBatch atlas;
        Practice practice = {.recipe = &learner->recipe,
                             .worker = worker,
                             .shard = shard,
                             .builder = {.atlas = &atlas,
                                         .policy = &learner->policy,
                                         .survey = shard->surveys ? &shard->surveys->policy : NULL},
                             .rng = rng_fork(shard->lesson.rng, (uint64_t)shard->lesson.cities[i]),
                             .error = error};
        Problem problem = draw_problem(learner, shard->lesson, i, &practice.rng, error);
        ok =
            problem.city &&
            city_batch_open(&atlas, worker, 1, &problem, planning_scale(&learner->policy), error) &&
            practise(&practice);
        city_free((City *)problem.city);
        worker_rewind(worker, mark);
    }
    return ok;
}
