/* Seeded cities and a seeded policy, for comparisons with the PyTorch peer. */
#pragma once

#include "infer/rollout.h"

/* It must not move, and lives in the worker's arenas. Episode i is on problem i. */
typedef struct {
    Worker *worker;
    int count;
    Problem *problems;
    Episode *episodes;
    CityBatch cities;
    Policy policy;
} Scene;

/* The cities take turns at the five kinds and at several alphas, and two have stops that are no
 * terminals. Every weight and bias is random, and the normaliser suits the cities. The networks
 * hold the routes that were built to fit it. Close a scene even if it failed to open. */
bool scene_open(Scene *scene, Worker *worker, int count, int stops, Limits limits, Error *error);
void scene_close(Scene *scene);

void scene_clear_networks(Scene *scene);

/* Adds the policy, as its own file has it, and the problems, with no features worked out. */
void scene_store(const Scene *scene, Checkpoint *record);

extern const CheckpointKind PEER_FILE;
