/* A stack of GATv2 layers, which turns the features of nodes and edges into node embeddings.
 *
 *   x = input(nodes)                  with residuals, or with no layers
 *   x = x + attention(norm(x))        in each layer
 *   x = x + out(relu(hidden(norm(x))))    and then this, with a feed-forward block
 *   x = norm(x)
 *
 * The config may leave out the "x +" and the norms. Without a feed-forward block, a ReLU follows
 * every attention but the last. */
#pragma once

#include "engine/layers.h"
#include "engine/model_config.h"
#include "engine/probe.h"

typedef struct {
    Norm attention_norm, feed_forward_norm;
    Gatv2 attention;
    Dense hidden, out;
} BackboneLayer;

typedef struct {
    ModelConfig config;
    Dense input;
    const BackboneLayer *layers;
    Norm last_norm;
} Backbone;

/* The config has passed model_config_check. `shared_features` counts the edge features that are
 * the same on all edges of a graph, and may be 0. The weights' names begin with "backbone.". */
Backbone backbone_declare(Parameters *parameters, Arena *arena, ModelConfig config,
                          int node_features, int edge_features, int shared_features);

typedef struct {
    Tensor *nodes; /* [nodes][node_features] */
    Graphs dense;  /* one of these two, as the config says */
    SparseGraph sparse;
    Segments graphs; /* each graph's nodes */
    Tensor *shared;  /* [graphs][shared_features], or NULL if that is 0 */

    bool flatten;                   /* every node gets its graph's mean embedding */
    const Probe *probe;             /* optional */
    bool (*stopped)(void *context); /* optional: asked after each layer */
    void *context;
} BackboneInput;

/* [nodes][width], or NULL if it was stopped. */
Tensor *backbone_apply(Tape *tape, Tensor *weights, const Backbone *backbone, BackboneInput input);
