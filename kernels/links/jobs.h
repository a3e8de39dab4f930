/* The built-in policy as one kernel. A block takes a job, and does all of it: features, backbone,
 * heads and choices, and when it learns, the backward pass. It computes what
 * infer/links/link_pass.h does with infer/models/links.c, for a backbone that has every part of
 * engine/backbone.h. */
#pragma once

#include "kernels/journeys.h"
#include "kernels/links/state.h"
#include "kernels/tensor.h"

/* Weights are given by their places in the flat array. A norm's `weight` is its gain. */
typedef struct {
    int weight, bias;
} Affine;

typedef struct {
    Affine attention_norm, source, target;
    int edge_weight, message_weight, attention, bias;
    Affine feed_forward_norm, hidden, out;
} LinkLayerWeights;

typedef struct {
    Affine first, hidden, out;
    int from_weight, to_weight;
} LinkHeadWeights;

enum { MOST_LINK_LAYERS = 24, LINK_WIDTH_STEP = 4 };

typedef struct {
    Affine input, last_norm;
    LinkLayerWeights layers[MOST_LINK_LAYERS];
    LinkHeadWeights heads[CHOICE_KINDS];
    float logit_gain;
} LinkWeights;

typedef struct {
    int layers, heads;
    int width, feed_forward; /* multiples of LINK_WIDTH_STEP */
    int weights;             /* in the flat array */
} LinkShape;

/* A job visits some states in turn, and has the same number of routes from each. */
typedef enum {
    /* Draws from the given network. */
    LINKS_DRAW,
    /* Draws one plain route, and adds it. It has a state for each route that the network lacks. */
    LINKS_BUILD,
    /* Swaps a route, by rng_below, with the last, and draws from the network without it. The second
     * half of the draws keep a part of it, which is chosen as keep_part does. */
    LINKS_REBUILD,
    /* Follows known routes from the given network, and adds the gradient of the sum of their
     * log-probabilities times their weights. */
    LINKS_LEARN
} LinkTask;

/* What is settled of a route beforehand. The first two are as in a Trajectory. */
typedef struct {
    RouteView kept;
    int count;
    const int32_t *choices;
    float weight;
} KnownRoute;

typedef struct {
    int choices, headway, covered;
    float minutes;
    float log_probability; /* NAN if a logit was not a number */
} DrawnRoute;

/* A route has at most so many more choices than it has room for stops. */
enum { EXTRA_CHOICES = 3 };

typedef struct {
    LinkTask task;
    const LinkGraph *graph;
    RouteView *routes; /* the fixed, the given, and room for any that it adds; none is empty */
    int fixed, given;
    int states, draws;
    bool greedy, must_connect;
    float inverse_temperature;
    const KnownRoute *known; /* [draws], or NULL */
    Rng rng;                 /* its numbers are used in the order of draw_routes */

    /* Results, for each of [states][draws]. One that learns writes only the first. */
    DrawnRoute *drawn;
    int32_t *lengths;
    int16_t *stops;   /* [graph->room] each */
    int32_t *choices; /* [graph->room + EXTRA_CHOICES] each */
    Rng *rngs;        /* [states + 1]: before each state, and after the last */
} LinkKernelJob;

/* The most that any job has. */
typedef struct {
    int stops, links, edges, room;
    int routes, calls; /* of a network */
    int draws;         /* from a state */
    int options;       /* of a step or a headway */
} LinkSizes;

typedef struct {
    int count;
    LinkSizes most;
    LinkShape shape;
    const LinkKernelJob *jobs;
    const LinkWeights *places;
    const float *weights;
    float *gradient; /* is added to; NULL if no job learns */
    void *scratch;   /* of scratch_bytes */
} LinkJobs;

/* Adds the first route that each job drew to the network of the same number, which has room for it,
 * unless the route has fewer than two stops. */
typedef struct {
    int64_t count;
    const LinkKernelJob *jobs;
    const double *units_per_tick; /* [count] */
    AllPairs networks;
} LinkAppend;

typedef struct LinkKernels {
    /* Reads `count`, `most` and `shape`, and whether there is a gradient. */
    size_t (*scratch_bytes)(const LinkJobs *op);
    void (*run)(Queue *queue, const LinkJobs *op);
    void (*append)(Queue *queue, const LinkAppend *op);
} LinkKernels;
