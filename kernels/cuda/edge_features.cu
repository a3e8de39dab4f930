/* The policy's features, made from the routing's results where they lie. A thread takes a pair, and
 * a block gathers its edge features in shared memory, so that it can store them coalesced. */
#include "kernels/cuda/device.cuh"

DEVICE void describe_pair(const EdgeFeatures &op, int stride, int64_t graph, int pair,
                          float (&features)[EDGE_FEATURES]) {
    Ends ends = ends_of(pair);
    int64_t journey = (graph * op.cities.stops + ends.i) * stride + ends.j;
    int64_t of_city = (int64_t)op.city[graph] * pairs_among(op.cities.stops) + pair;
    float minutes = op.minutes[journey], link = op.cities.link_minutes[of_city];
    int boardings = op.boardings[journey];
    bool connected = minutes < INFINITY;
    features[EDGE_STREET] = link >= 0;
    features[EDGE_CONNECTED] = connected;
    features[EDGE_DIRECT] = boardings <= 1;
    features[EDGE_ONE_TRANSFER] = boardings == 2;
    features[EDGE_TWO_TRANSFERS] = boardings == 3;
    features[EDGE_SELF] = ends.i == ends.j;
    features[EDGE_TRIP_MINUTES] = connected ? minutes : 0;
    features[EDGE_DIRECT_MINUTES] = connected && boardings <= 1 ? minutes : 0;
    features[EDGE_LINK_MINUTES] = link >= 0 ? link : 0;
    features[EDGE_DEMAND] = op.cities.pair_demand[of_city];
    features[EDGE_DRIVE_MINUTES] = op.cities.drive_minutes[of_city];
}

static __global__ void edge_features_kernel(EdgeFeatures op, int stride) {
    __shared__ float staged[BLOCK * EDGE_FEATURES];
    int pairs = pairs_among(op.cities.stops);
    int64_t edge = grid_thread(), edges = (int64_t)op.count * pairs;
    if (edge < edges) {
        float features[EDGE_FEATURES];
        describe_pair(op, stride, edge / pairs, edge % pairs, features);
#pragma unroll
        for (int f = 0; f < EDGE_FEATURES; f++)
            staged[threadIdx.x * EDGE_FEATURES + f] = (features[f] - op.mean[f]) * op.scale[f];
    }
    __syncthreads();
    int64_t first = (int64_t)blockIdx.x * BLOCK * EDGE_FEATURES;
    for (int at = threadIdx.x; at < BLOCK * EDGE_FEATURES; at += BLOCK)
        if (first + at < edges * EDGE_FEATURES)
            op.edges[first + at] = staged[at];
}

static __global__ void journey_features_kernel(JourneyFeatures op) {
    int64_t index = grid_thread();
    if (index >= op.count)
        return;
    JourneyTotals totals = op.totals[index];
    CityTotals city = op.cities[index];
    float unconnected = totals.unconnected_pairs;
    double driving = totals.served * city.mean_drive_minutes;
    float features[JOURNEY_FEATURES] = {log1pf(unconnected), unconnected / city.demand_pairs,
                                        driving > 0 ? (float)(totals.trip_minutes / driving) : 0};
#pragma unroll
    for (int f = 0; f < JOURNEY_FEATURES; f++)
        op.features[index * JOURNEY_FEATURES + f] = (features[f] - op.mean[f]) * op.scale[f];
}

void cuda_edge_features(Queue *queue, const EdgeFeatures *op) {
    int stops = op->cities.stops;
    launch_each(queue, edge_features_kernel, (int64_t)op->count * pair_count(stops), *op,
                origin_stride(stops));
}

void cuda_journey_features(Queue *queue, const JourneyFeatures *op) {
    launch_each(queue, journey_features_kernel, op->count, *op);
}
