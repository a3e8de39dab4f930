/* The policy's forward pass, written once on tape operations for training and planning alike.
 * Each head gives a logit for every choice of every episode that it is asked about. */
#pragma once

#include "infer/extension_lists.h"
#include "infer/policy.h"
#include "infer/savings.h"

/* The backbone runs once for each route, and all of that route's decisions share its work. */
typedef struct {
    const Batch *batch;
    const Policy *policy;
    Tensor *weights;
    Savings savings;
    Observation seen;
    Tensor *embeddings; /* [count * stops][WIDTH]; NULL for the savings policy */
    Tensor *path_sums;  /* [count * pairs]: the pair scores within each shortest path */

    Tensor *pair_nodes, *mean_embedding;

    /* Of the last extension step. */
    Scored scored;
    Tensor *stop_sums;
} Forward;

/* Fills in what the policy sees, which is `savings` or `seen`. */
void forward_observe(Forward *forward);

/* Fills in the four tensors that follow `seen`. */
void forward_backbone(Forward *forward);

/* Fills in only the last two, for a caller that remembers the rest. */
void forward_prepare_heads(Forward *forward);

/* For each pair of stops, the shortest path between them as a new route. */
Tensor *forward_start(Forward *forward, Segments segments, const uint8_t *mask);

/* For each extension of each growing route. Call it once for every step that a route grows. */
Tensor *forward_extend(Forward *forward, const Growing *growing, Segments segments,
                       const uint8_t *mask);

/* For each of these episodes, halting. The savings policy gives halting a logit of 0 instead. */
Tensor *forward_halt(Forward *forward, int count, const int32_t *episodes);
