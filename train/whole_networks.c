#include "train/whole_networks.h"

#include "train/policy_gradient.h"

/* A share of the cost. Differences far below it are not blown up into large advantages. */
static const double LEAST_SPREAD = 0.003;

/* A pass for each route, since the tapes of whole networks would not fit any cache. Returns the
 * network's log-probability. */
static double replay(const Learning *learning, const NetworkRollout *rollout, float weight) {
    Worker *worker = learning->environment->worker;
    const LinkGraph *graph = instance_graph(learning->environment->instance);
    double sum = 0;
    for (int r = 0; r < rollout->network.count; r++) {
        WorkerMark mark = worker_mark(worker);
        Tape tape = {.worker = worker, .recording = true};
        Network before = {.count = r, .routes = rollout->network.routes};
        LinkState state = observe_links(graph, &before, &worker->host);
        LinkPass pass = {&tape, learning->policy, learning->gradient, .count = 1, .states = &state};
        link_pass_run(&pass);
        Tensor *log_probability = replay_routes(&pass, 1, &rollout->trajectories[r]);
        sum += *tensor_read(&tape, log_probability);
        descend(&tape, log_probability, &weight);
        worker_rewind(worker, mark);
    }
    return sum;
}

/* A network near the mean teaches little, so it is replayed seldom and then weighs more. */
static void learn(const Learning *learning, int count, const NetworkRollout *all,
                  WholeNetworksResult *result) {
    double variance = 0, logs = 0, decisions = 0;
    for (int k = 0; k < count; k++)
        variance += pow(all[k].cost - result->cost, 2) / count;
    for (const NetworkRollout *own = all; own < all + count; own++) {
        double advantage =
            (result->cost - own->cost) / (sqrt(variance) + LEAST_SPREAD * result->cost + 1e-12);
        double chance = fmin(fabs(advantage), 1);
        if (rng_uniform(learning->rng) >= chance)
            continue;
        double weight = -advantage / chance / count / TYPICAL_DECISIONS / sqrt(own->network.count);
        double sum = replay(learning, own, (float)(weight * learning->share));
        result->loss += weight * sum;
        logs += sum;
        for (int r = 0; r < own->network.count; r++)
            decisions += own->trajectories[r].count;
    }
    result->entropy = decisions > 0 ? -logs / decisions : 0;
}

bool learn_from_networks(const Learning *learning, int rollouts, WholeNetworksResult *result,
                         Error *error) {
    Worker *worker = learning->environment->worker;
    WorkerMark mark = worker_mark(worker);
    NetworkRollout *all = TAKE_ZEROS(&worker->host, NetworkRollout, rollouts);
    bool ok = true;
    *result = (WholeNetworksResult){0};
    for (int k = 0; ok && k < rollouts; k++) {
        ok = roll_out_network(learning->environment, learning->policy, learning->rng, &all[k],
                              error);
        result->cost += all[k].cost / rollouts;
        result->feasible += (double)all[k].feasible / rollouts;
    }
    if (ok && learning->gradient)
        learn(learning, rollouts, all, result);
    for (int k = 0; k < rollouts; k++)
        network_free(&all[k].network);
    worker_rewind(worker, mark);
    return ok;
}
