#include <math.h>

#include "kernels/plain/plain.h"

static void describe_pair(const EdgeFeatures *op, int index, int i, int j) {
    int stops = op->cities.stops;
    size_t pairs = pair_count(stops), in_city = op->city[index] * pairs + pair_index(i, j);
    size_t entry = ((size_t)index * stops + i) * origin_stride(stops) + j;
    float minutes = op->minutes[entry], link = op->cities.link_minutes[in_city];
    int boardings = op->boardings[entry];
    float raw[EDGE_FEATURES] = {
        [EDGE_STREET] = link >= 0,
        [EDGE_CONNECTED] = minutes < INFINITY,
        [EDGE_DIRECT] = boardings <= 1,
        [EDGE_ONE_TRANSFER] = boardings == 2,
        [EDGE_TWO_TRANSFERS] = boardings == 3,
        [EDGE_SELF] = i == j,
        [EDGE_TRIP_MINUTES] = minutes < INFINITY ? minutes : 0,
        [EDGE_DIRECT_MINUTES] = boardings <= 1 ? minutes : 0,
        [EDGE_LINK_MINUTES] = link >= 0 ? link : 0,
        [EDGE_DEMAND] = op->cities.pair_demand[in_city],
        [EDGE_DRIVE_MINUTES] = op->cities.drive_minutes[in_city],
    };
    float *edge = op->edges + (index * pairs + pair_index(i, j)) * EDGE_FEATURES;
    for (int f = 0; f < EDGE_FEATURES; f++)
        edge[f] = (raw[f] - op->mean[f]) * op->scale[f];
}

void plain_edge_features(Queue *queue, const EdgeFeatures *op) {
    for (int index = 0; index < op->count; index++)
        for (int i = 0; i < op->cities.stops; i++)
            for (int j = 0; j <= i; j++)
                describe_pair(op, index, i, j);
}
