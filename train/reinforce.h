/* The paper's job: REINFORCE with a learned baseline, on whole networks built from nothing. */
#pragma once

#include "train/minibatch.h"

/* Leaves the worker's arenas as they were. */
bool reinforce_shard(const Learner *learner, Worker *worker, Shard *shard, Error *error);
