/* The best recipe's job: REINFORCE with a shared baseline. While it builds a network, the policy
 * samples a group of routes from each of a few states, and learns to favour those that rank above
 * their group's mean. */
#pragma once

#include "train/minibatch.h"

/* Leaves the worker's arenas as they were. */
bool shared_baseline_shard(const Learner *learner, Worker *worker, Shard *shard, Error *error);
