#include "train/best_recipe.h"

#include "train/demonstrations.h"
#include "train/imitation.h"
#include "train/rebuilding.h"
#include "train/whole_networks.h"

/* States of one instance in one step. */
enum { IMITATED = 6, REBUILT_ROUTES = 4, REBUILT_LINES = 8, STILL_IMITATED = 2 };
enum { OFFERS_A_ROLLOUT = 2, MEASURED_EVERY = 32, WARM_UP_STEPS = 50 };

/* Of the instances with plain routes, those that REINFORCE rebuilds and does not build whole. */
static const double REBUILDING_SHARE = 0.25;

/* Whole services are too dear to learn from by REINFORCE, so a policy goes on imitating them. */
static const float LINE_WEIGHT = 3, STILL_IMITATING_WEIGHT = 1;

static const double REINFORCE_RATE = 0.2; /* of the first */

static void note(Tally *tally, int scalar, double value) {
    tally->scalars[scalar] += value;
    tally->scalar_counts[scalar]++;
}

static void note_cost(Tally *tally, const Learning *learning, const Network *teachers, double cost,
                      double feasible) {
    tally->cost += cost / network_cost(learning->environment, teachers, NULL);
    tally->feasible += feasible;
    tally->measured++;
}

static bool measure(const Learning *learning, const Network *teachers, Tally *tally, Error *error) {
    NetworkRollout rollout;
    bool ok =
        roll_out_network(learning->environment, learning->policy, learning->rng, &rollout, error);
    if (ok)
        note_cost(tally, learning, teachers, rollout.cost, rollout.feasible);
    network_free(&rollout.network);
    return ok;
}

static double imitate(const Learning *learning, const Network *teachers, int states, Tally *tally) {
    double loss = imitate_network(learning, teachers, states);
    note(tally, learning->environment->instance->for_service ? LINE_IMITATION : ROUTE_IMITATION,
         loss);
    return loss;
}

static bool reinforce(const Recipe *recipe, Learning learning, const Network *teachers,
                      Tally *tally, Error *error) {
    bool lines = learning.environment->instance->for_service;
    if (!lines && rng_uniform(learning.rng) >= REBUILDING_SHARE) {
        WholeNetworksResult whole;
        if (!learn_from_networks(&learning, recipe->rollouts, &whole, error))
            return false;
        note_cost(tally, &learning, teachers, whole.cost, whole.feasible);
        note(tally, DECISION_ENTROPY, whole.entropy);
        tally->policy_loss += whole.loss;
        return true;
    }
    if (lines) {
        Learning imitation = learning;
        imitation.share *= STILL_IMITATING_WEIGHT;
        imitate(&imitation, teachers, STILL_IMITATED, tally);
        learning.share *= LINE_WEIGHT;
    }
    Rebuilding rebuilding = {lines ? REBUILT_LINES : REBUILT_ROUTES,
                             OFFERS_A_ROLLOUT * recipe->rollouts, recipe->entropy};
    RebuildingResult offers;
    if (!learn_rebuilding(&learning, rebuilding, teachers, &offers, error))
        return false;
    note(tally, lines ? LINE_GAIN : ROUTE_GAIN, offers.gain);
    tally->policy_loss += offers.loss;
    return true;
}

static bool work_on(const Learner *learner, const Learning *learning, const Network *teachers,
                    Shard *shard, Error *error) {
    Tally *tally = &shard->tally;
    if (!shard->gradient)
        return measure(learning, teachers, tally, error);
    if (shard->minibatch.epoch >= learner->recipe.imitation_epochs)
        return reinforce(&learner->recipe, *learning, teachers, tally, error);
    tally->policy_loss += imitate(learning, teachers, IMITATED, tally);
    bool due = shard->minibatch.first_step || rng_below(learning->rng, MEASURED_EVERY) == 0;
    return !due || measure(learning, teachers, tally, error);
}

bool best_recipe_shard(const Learner *learner, Worker *worker, Shard *shard, Error *error) {
    bool ok = true;
    shard->tally = (Tally){0};
    if (shard->gradient)
        CALL(worker, zero, shard->gradient, (size_t)gradient_size(learner) * sizeof(float));
    for (int i = 0; ok && i < shard->minibatch.count; i++) {
        int index = shard->minibatch.cities[i];
        const Demonstration *shown = &learner->demonstrations->all[index];
        shard->tally.skipped += !shown->solved;
        if (!shown->network.count)
            continue;
        Instance *instance = borrow_instance(learner->demonstrations, index, error);
        if (!instance)
            return false;
        WorkerMark mark = worker_mark(worker);
        Environment environment = environment_new(instance, worker);
        Rng rng = rng_fork(shard->minibatch.rng, (uint64_t)index);
        Learning learning = {&environment, &learner->policy, shard->gradient, shard->share, &rng};
        ok = work_on(learner, &learning, &shown->network, shard, error) &&
             worker_check(worker, error);
        worker_rewind(worker, mark);
        return_instance(learner->demonstrations, index, instance);
    }
    return ok;
}

/* It does not depend on the number of epochs, so that a resumed run may be given more. */
double best_recipe_rate(const Recipe *recipe, int steps, int steps_per_epoch) {
    double left = recipe->imitation_epochs - (double)steps / steps_per_epoch;
    double rate = left > 0
                      ? fmax(fmin(1.5 * left / recipe->imitation_epochs, 1), REINFORCE_RATE / 4)
                      : REINFORCE_RATE * pow(recipe->rate_fade, -left);
    return rate * fmin((steps + 1.0) / fmin(WARM_UP_STEPS, steps_per_epoch), 1);
}
