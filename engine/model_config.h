/* The shape of a GATv2 network. A checkpoint holds it, and engine/backbone.h builds it. */
#pragma once

#include <jansson.h>

#include "base/error.h"

enum { MAX_LAYERS = 24, MAX_FEED_FORWARD = 1024 };

/* All zeros stands for no backbone at all. */
typedef struct {
    int layers, width, heads;
    int feed_forward;   /* the hidden width of a two-layer block after each attention, or 0 */
    bool residual;      /* each block adds to its input */
    bool norm;          /* layer norm before each block, and after the last */
    bool sparse;        /* a node attends to listed neighbours, not to its whole graph */
    bool edge_messages; /* edge features are in the messages as well as in the scores */
} ModelConfig;

/* Fails, naming the field, unless a backbone can have this shape. */
bool model_config_check(ModelConfig config, Error *error);

bool model_config_equal(ModelConfig a, ModelConfig b);

/* As "layers is 3, not 5; norm is true, not false". Empty if they are equal. */
typedef struct {
    char text[320];
} ConfigDifference;

ConfigDifference model_config_difference(ModelConfig found, ModelConfig wanted);

json_t *model_config_to_json(ModelConfig config);

/* Checks what it reads. A flag that is missing is off, so a file outlives the adding of one.
 * `path` is for messages. */
bool model_config_from_json(ModelConfig *config, const json_t *json, const char *path,
                            Error *error);
