#include "train/whole_networks.h"

#include "train/policy_gradient.h"

/* A share of the cost. Differences far below it are not blown up into large advantages. */
static const double LEAST_SPREAD = 0.006;

static double mean_cost(int count, const NetworkRollout *all) {
    double mean = 0;
    for (int k = 0; k < count; k++)
        mean += all[k].cost / count;
    return mean;
}

static void add_jobs(const Learning *learning, const NetworkRollout *rollout, LinkJobList *jobs) {
    float *weight = TAKE(&learning->environment->worker->host, float, 1);
    *weight = (float)(rollout->weight * learning->share);
    for (int r = 0; r < rollout->network.count; r++) {
        Network before = {.count = r, .routes = rollout->network.routes};
        jobs->list[jobs->count++] = learning_job(learning, before, 1, &rollout->draws[r], weight);
    }
}

/* A network near the mean teaches little, so it is replayed seldom and then weighs more. */
LinkJobList weigh_networks(const Learning *learning, int count, NetworkRollout *all) {
    Arena *host = &learning->environment->worker->host;
    LinkJobList jobs = {.list = TAKE(host, LinkJob, count * all->network.count)};
    double mean = mean_cost(count, all), variance = 0;
    for (int k = 0; k < count; k++)
        variance += pow(all[k].cost - mean, 2) / count;
    for (NetworkRollout *own = all; own < all + count; own++) {
        double advantage = (mean - own->cost) / (sqrt(variance) + LEAST_SPREAD * mean + 1e-12);
        double chance = fmin(fabs(advantage), 1);
        if (rng_uniform(learning->rng) >= chance)
            continue;
        own->weight = -advantage / chance / count / TYPICAL_DECISIONS / sqrt(own->network.count);
        add_jobs(learning, own, &jobs);
    }
    return jobs;
}

WholeNetworksResult sum_up_networks(int count, const NetworkRollout *all) {
    WholeNetworksResult result = {.cost = mean_cost(count, all)};
    double logs = 0, decisions = 0;
    for (const NetworkRollout *own = all; own < all + count; own++) {
        double sum = 0;
        for (int r = 0; own->weight != 0 && r < own->network.count; r++) {
            sum += own->draws[r].log_probability;
            decisions += own->draws[r].trajectory.count;
        }
        result.feasible += (double)own->feasible / count;
        result.loss += own->weight * sum;
        logs += sum;
    }
    result.entropy = decisions > 0 ? -logs / decisions : 0;
    return result;
}

bool learn_from_networks(const Learning *learning, int rollouts, WholeNetworksResult *result,
                         Error *error) {
    Worker *worker = learning->environment->worker;
    WorkerMark mark = worker_mark(worker);
    NetworkRollout *all = TAKE_ZEROS(&worker->host, NetworkRollout, rollouts);
    bool ok = true;
    for (int k = 0; ok && k < rollouts; k++)
        ok = roll_out_network(learning->environment, learning->policy, learning->rng, &all[k],
                              error);
    if (ok && learning->gradient)
        learn_from(learning, weigh_networks(learning, rollouts, all));
    *result = sum_up_networks(rollouts, all);
    for (int k = 0; k < rollouts; k++)
        network_free(&all[k].network);
    worker_rewind(worker, mark);
    return ok;
}
