/* Whether a policy's backbone is alive: whether it attends to anything, and tells stops apart. */
#pragma once

#include "datasets/synthetic/generate.h"
#include "infer/rollout.h"

/* Means over the passes that were seen. engine/probe.h defines the figures. */
typedef struct {
    int layers; /* 0 for a policy without any */
    int passes[MAX_LAYERS];
    double entropy[MAX_LAYERS], spread[MAX_LAYERS];
    double relative_spread[MAX_LAYERS]; /* as a share of the embeddings' size */
} BackboneFigures;

void backbone_figures_add(BackboneFigures *figures, const LayerView *view);

/* Builds half a network for the builder's first problem. The probe, which is slow, sees two routes
 * being built: the first, on the bare city, and the last. */
bool probe_policy(const Builder *builder, Worker *worker, const Probe *probe, Rng rng,
                  Error *error);

/* Where no city is named, figures are taken on these: one of each kind, with the paper's size and
 * limits, and in no data set of ours. The caller frees the city, which is NULL on failure. */
enum { STANDARD_PROBLEMS = CITY_KINDS };
Problem standard_problem(int index, Error *error);

/* The stream for probe_policy on a job's so-manyth problem. */
Rng probing_stream(uint64_t seed, int index);

/* On the standard problems, with seed 0. */
bool diagnose_backbone(const Policy *policy, Worker *worker, BackboneFigures *figures,
                       Error *error);

/* A sentence, or an empty text if all is well. */
typedef struct {
    char text[256];
} Trouble;

Trouble find_collapse(const BackboneFigures *figures);
Trouble find_uniform_attention(const BackboneFigures *figures);
