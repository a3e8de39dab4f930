/* The best recipe's job: build a network. At some of its routes the policy tries several from the
 * one state, and learns to favour those that came out best. */
#pragma once

#include "train/lesson.h"

/* Leaves the worker's arenas as they were. */
bool practise_shard(const Learner *learner, Worker *worker, Shard *shard, Error *error);
