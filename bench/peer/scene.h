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
 * terminals. The weights are random, and any normaliser suits the cities. The networks hold half of
 * their routes. Close a scene even if it failed to open. */
bool scene_open(Scene *scene, const Model *model, Worker *worker, int count, int stops,
                Limits limits, Error *error);
void scene_close(Scene *scene);

void scene_clear_networks(Scene *scene);

/* Adds the policy, as its own file has it, and the problems, with no features worked out. */
void scene_store(const Scene *scene, Checkpoint *record);

extern const CheckpointKind PEER_FILE;
