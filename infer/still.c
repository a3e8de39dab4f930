#include "infer/still.h"

#include <math.h>

#include "infer/features.h"

static const double NO_CHANGE = 1e-5; /* at the very worst, which is like the heads' own rounding */

enum { MOST_WAYS = 64, TABLE_BYTES = 128 << 20 };

/* For each channel, the least and the most that any stop can have. */
typedef struct {
    double low[WIDTH], high[WIDTH];
} Ranges;

static Ranges input_ranges(const Policy *policy, const City *city) {
    Ranges ranges = {0};
    for (int stop = 0; stop < city->stops; stop++) {
        float features[NODE_FEATURES];
        describe_stop(city, stop, features);
        normalise(&policy->normaliser, NULL, INPUT_NODE, NODE_FEATURES, features);
        for (int k = 0; k < NODE_FEATURES; k++) {
            ranges.low[k] = stop ? fmin(ranges.low[k], features[k]) : features[k];
            ranges.high[k] = stop ? fmax(ranges.high[k], features[k]) : features[k];
        }
    }
    return ranges;
}

/* Attention only averages the stops' source rows, so whatever it attends to, it stays in range. */
static Ranges pass_layer(const Parameters *all, const float *values, Gatv2 layer, bool relu,
                         const Ranges *in) {
    const Parameter *source = &all->list[layer.source.weight];
    Ranges out;
    for (int c = 0; c < WIDTH; c++) {
        double low = (double)values[all->list[layer.source.bias].offset + c] +
                     values[all->list[layer.bias].offset + c],
               high = low;
        for (int k = 0; k < source->rows; k++) {
            double weight = values[source->offset + k * WIDTH + c];
            low += weight * (weight > 0 ? in->low[k] : in->high[k]);
            high += weight * (weight > 0 ? in->high[k] : in->low[k]);
        }
        out.low[c] = relu && low < 0 ? 0 : low;
        out.high[c] = relu && high < 0 ? 0 : high;
    }
    return out;
}

/* The most by which the embeddings' ranges can move an output of a head's first layer, whose weight
 * takes so many embeddings one after another. */
static double most_change(const Parameter *weight, const float *values, int embeddings,
                          const Ranges *in) {
    double most = 0;
    for (int c = 0; c < weight->cols; c++) {
        double change = 0;
        for (int k = 0; k < embeddings * WIDTH; k++)
            change += fabs((double)values[weight->offset + k * weight->cols + c]) *
                      (in->high[k % WIDTH] - in->low[k % WIDTH]) / 2;
        most = fmax(most, isnan(change) ? INFINITY : change);
    }
    return most;
}

static const float *still_embedding(const Policy *policy, Worker *worker, const City *city) {
    const Parameters *all = &policy->parameters;
    Ranges ranges = input_ranges(policy, city);
    ArenaMark mark = arena_mark(&worker->host);
    const float *values = DOWNLOAD(worker, all->values, all->size);
    for (int layer = 0; layer < BACKBONE_LAYERS; layer++)
        ranges =
            pass_layer(all, values, policy->backbone[layer], layer + 1 < BACKBONE_LAYERS, &ranges);
    double change = 2 * most_change(&all->list[policy->pair_node_weight], values, 1, &ranges) +
                    most_change(&all->list[policy->halt.first.weight], values, 3, &ranges);
    arena_rewind(&worker->host, mark);
    if (!(change <= NO_CHANGE))
        return NULL;

    float embedding[WIDTH];
    for (int c = 0; c < WIDTH; c++)
        embedding[c] = (float)((ranges.low[c] + ranges.high[c]) / 2);
    return UPLOAD(worker, embedding, WIDTH);
}

Still find_still(const Policy *policy, Worker *worker, const City *city) {
    if (policy->kind != POLICY_GATV2)
        return (Still){0};
    Still still = {.embedding = still_embedding(policy, worker, city), .scores.ways = MOST_WAYS};
    size_t way_bytes = (size_t)pair_count(city->stops) * KNOWN_SCORE_BYTES;
    while (still.scores.ways * way_bytes > TABLE_BYTES)
        still.scores.ways /= 2;
    if (still.embedding && still.scores.ways && !worker->backend->wide) {
        still.scores.table = arena_take(&worker->device, still.scores.ways * way_bytes);
        CALL(worker, zero, still.scores.table, still.scores.ways * way_bytes);
    }
    return still;
}
