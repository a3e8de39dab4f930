/* The paper's job: REINFORCE with a learned baseline, on whole networks built from nothing. */
#pragma once

#include "train/lesson.h"

/* Leaves the worker's arenas as they were. */
bool play_shard(const Learner *learner, Worker *worker, Shard *shard, Error *error);
