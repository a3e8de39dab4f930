/* A whole network that a policy builds for a training instance, and what it costs. */
#pragma once

#include "infer/links/link_jobs.h"
#include "train/instance.h"
#include "transit/eval/evaluator.h"

/* An instance on one worker, in whose arenas it lives. */
typedef struct {
    const Instance *instance;
    Worker *worker;
    Evaluator evaluator; /* for plain routes */
} Environment;

Environment environment_new(const Instance *instance, Worker *worker);

/* The cost of routes, with a penalty that grows with their violations. For a service it is the
 * perceived time once the buses have been shared out anew. `feasible` may be NULL. */
double network_cost(const Environment *environment, const Network *network, bool *feasible);

typedef struct {
    const Instance *instance;
    const Network *network;
    double cost; /* these two are the results */
    bool feasible;
} ServiceCost;

/* network_cost for the services of any instances, as batches on that worker. NULL is the CPU. */
bool find_service_costs(Worker *worker, int count, ServiceCost *all, Error *error);

typedef struct {
    Network network; /* the caller frees it */
    LinkDraw *draws; /* of plain routes, in the worker's host arena */
    double cost;
    bool feasible;
    double weight; /* of its log-probability in a loss */
} NetworkRollout;

/* `policy` may be NULL for the unlearned rule. */
bool roll_out_network(const Environment *environment, const Policy *policy, Rng *rng,
                      NetworkRollout *rollout, Error *error);

/* The same in pieces. A service is built at once. Plain routes get a job with a random stream of
 * its own, so that many can run at once. The cost comes last. */
bool build_service(const Environment *environment, const Policy *policy, Rng *rng,
                   NetworkRollout *rollout, Error *error);
LinkJob plan_rollout(const Environment *environment, Rng *rng, NetworkRollout *rollout);
void judge_rollout(const Environment *environment, NetworkRollout *rollout);
