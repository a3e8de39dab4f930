/* A policy's weights, and the files that hold them. */
#pragma once

#include "engine/model_config.h"
#include "engine/normaliser.h"
#include "engine/parameters.h"
#include "engine/probe.h"

typedef struct Model Model; /* infer/models/model.h */

/* It lives in the arenas of the worker that opened it, and any worker may then use it. */
typedef struct {
    const Model *model;
    ModelConfig config;  /* all zeros if the model has no backbone */
    bool flatten;        /* every stop gets its city's mean embedding: a control for the backbone */
    const Probe *probe;  /* optional: it sees each layer of each pass */
    const void *layers;  /* the model's own record of which parameter is which */
    int embedding_width; /* of a stop; 0 if the model embeds none */
    Parameters parameters;
    Normaliser normaliser; /* of no inputs if the model needs none */
} Policy;

/* With weights of zero, in the model's own shape or in one that has passed model_config_check. */
void policy_open(Policy *policy, const Model *model, Worker *worker);
void policy_open_as(Policy *policy, const Model *model, ModelConfig config, Worker *worker);

/* Put the weights, the normaliser and the architecture in a checkpoint, and take them from one.
 * Fetching fails, naming what differs, unless the checkpoint is of the same model and shape. */
void policy_store(const Policy *policy, Worker *worker, Checkpoint *checkpoint);
bool policy_fetch(Policy *policy, Worker *worker, const Checkpoint *checkpoint, Error *error);

extern const CheckpointKind POLICY_FILE;

/* Opens the policy in that file. NULL means the one built into the program, and so does "builtin"
 * unless a file has that name. */
bool policy_load(Policy *policy, Worker *worker, const char *path, Error *error);

/* Its two halves, for a caller that wants the file's notes too. Free the file even on failure. */
bool policy_read(Checkpoint *file, const char *path, Error *error);
bool policy_open_stored(Policy *policy, Worker *worker, const Checkpoint *file, Error *error);
