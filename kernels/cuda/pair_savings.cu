/* The savings policy's features. A thread takes a pair, and a block gathers its rows in shared
 * memory, so that it can store them coalesced. */
#include "kernels/cuda/device.cuh"

DEVICE void describe_savings(const PairSavings &op, int stride, int64_t row,
                             float (&features)[SAVING_FEATURES]) {
    int stops = op.cities.stops, pairs = pairs_among(stops);
    ListedPair listed = op.list ? op.list[row] : ListedPair{};
    int64_t state = op.list ? listed.first / stops : row / pairs;
    int pair = op.list ? pair_of(listed.first % stops, listed.second % stops) : (int)(row % pairs);
    Ends both = ends_of(pair);
    int64_t of_city = (int64_t)op.city[state] * pairs + pair;
    const StopFacts *facts = op.stops + state * stops;
    Prices prices = op.prices[state];

    float drive = op.cities.drive_minutes[of_city], demand = op.cities.pair_demand[of_city];
    float ride = op.list ? listed.value : drive;
    float journey = op.minutes[(state * stops + both.i) * stride + both.j];
    float apart = journey == INFINITY, link = ride <= SAME_RIDE * op.cities.link_minutes[of_city];
    float lead = (journey == INFINITY ? drive + 2 * prices.transfer_minutes : journey) - ride;
    float gap = rectify(lead) * prices.saved_minute;
    float far = rectify(lead - prices.transfer_minutes) * prices.saved_minute;
    float passing = sqrtf(op.through_demand[of_city]) / 4;

    features[SAVING_OWN] = demand * gap;
    features[SAVING_ENDS] = (facts[both.i].demand + facts[both.j].demand) / 2 * gap;
    features[SAVING_PASSING] = passing * gap;
    features[SAVING_PASSING_FAR] = passing * far;
    features[SAVING_DETOUR] = demand * fminf((ride - drive) * prices.saved_minute, gap);
    features[SAVING_APART] = apart * demand * prices.saved_minute * drive;
    features[SAVING_LINK_COST] = link * ride * prices.driven_minute;
    features[SAVING_LINK_SHORTCUT] = link * passing * passing * far;
    features[SAVING_LINK_PASSING] = link * passing * prices.for_riders;
    features[SAVING_LINK_JOINS] = link * apart * prices.join;
#pragma unroll
    for (int f = 0; f < STOP_SAVINGS; f++)
        features[SAVING_OF_STOP + f] = both.i == both.j ? facts[both.i].features[f] : 0;
}

static __global__ void pair_savings_kernel(PairSavings op, int stride) {
    constexpr int PADDED = SAVING_FEATURES + 1; /* or a warp's rows would share two banks */
    __shared__ float staged[BLOCK * PADDED];
    if (grid_thread() < op.rows) {
        float features[SAVING_FEATURES];
        describe_savings(op, stride, grid_thread(), features);
#pragma unroll
        for (int f = 0; f < SAVING_FEATURES; f++)
            staged[threadIdx.x * PADDED + f] = features[f];
    }
    __syncthreads();
    int64_t first = (int64_t)blockIdx.x * BLOCK * SAVING_FEATURES;
    for (int at = threadIdx.x; at < BLOCK * SAVING_FEATURES; at += BLOCK)
        if (first + at < (int64_t)op.rows * SAVING_FEATURES)
            op.features[first + at] = staged[at / SAVING_FEATURES * PADDED + at % SAVING_FEATURES];
}

void cuda_pair_savings(Queue *queue, const PairSavings *op) {
    launch_each(queue, pair_savings_kernel, op->rows, *op, origin_stride(op->cities.stops));
}
