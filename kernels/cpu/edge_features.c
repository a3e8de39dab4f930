/* Edge features: each is computed for a vector of pairs, and the block is then turned so that a
 * pair's features lie together. */
#include "kernels/cpu/cpu.h"

enum { PADDED_FEATURES = (EDGE_FEATURES + LANES - 1) / LANES * LANES };

/* For the pairs (i,j) from the given j on, of which `count` exist. */
INLINE void compute(const EdgeFeatures *op, size_t city_pair, size_t journey, int count,
                    Vec features[PADDED_FEATURES]) {
    const Vec zero = splat(0), one = splat(1), never = splat(INFINITY);
    Vec link = load_some(op->cities.link_minutes + city_pair, count, 0);
    Vec minutes = load_some(op->minutes + journey, count, 0);
    float counted[LANES];
    for (int k = 0; k < LANES; k++)
        counted[k] = op->boardings[journey + k];
    Vec boardings = load(counted);

    features[EDGE_STREET] = if_greater(zero, link, zero, one);
    features[EDGE_CONNECTED] = if_greater(never, minutes, one, zero);
    features[EDGE_DIRECT] = where_positive(2 - boardings, one);
    features[EDGE_ONE_TRANSFER] = where_positive(3 - boardings, one) - features[EDGE_DIRECT];
    features[EDGE_TWO_TRANSFERS] =
        where_positive(4 - boardings, one) - where_positive(3 - boardings, one);
    features[EDGE_SELF] = where_bits(count <= LANES ? 1U << (count - 1) : 0, one);
    features[EDGE_TRIP_MINUTES] = if_greater(never, minutes, minutes, zero);
    features[EDGE_DIRECT_MINUTES] = features[EDGE_TRIP_MINUTES] * features[EDGE_DIRECT];
    features[EDGE_LINK_MINUTES] = rectify(link);
    features[EDGE_DEMAND] = load_some(op->cities.pair_demand + city_pair, count, 0);
    features[EDGE_DRIVE_MINUTES] = load_some(op->cities.drive_minutes + city_pair, count, 0);
    UNROLL
    for (int f = 0; f < PADDED_FEATURES; f++) {
        features[f] = f < EDGE_FEATURES ? (features[f] - op->mean[f]) * op->scale[f] : zero;
    }
}

void PATH(edge_features)(Queue *queue, const EdgeFeatures *op) {
    int stops = op->cities.stops;
    size_t pairs = (size_t)pair_count(stops), stride = (size_t)origin_stride(stops);
    for (size_t index = 0; index < (size_t)op->count; index++)
        for (int i = 0; i < stops; i++)
            for (int j = 0; j <= i; j += LANES) {
                size_t pair = (size_t)pair_index(i, j);
                int count = i + 1 - j;
                Vec features[PADDED_FEATURES];
                compute(op, op->city[index] * pairs + pair, (index * stops + i) * stride + j, count,
                        features);
                float *edges = op->edges + (index * pairs + pair) * EDGE_FEATURES;
                UNROLL
                for (int f = 0; f < PADDED_FEATURES; f += LANES) {
                    transpose_square(features + f);
                    UNROLL
                    for (int k = 0; k < LANES; k++) {
                        if (k < count)
                            store_some(edges + k * EDGE_FEATURES + f, EDGE_FEATURES - f,
                                       features[f + k]);
                    }
                }
            }
}
