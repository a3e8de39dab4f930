/* Quickest journeys, by scanning the runs until nothing improves, with a thread for each origin.
 *
 * A block is one warp, and takes a tile of 32 origins of one network. Its lanes walk the same
 * calls, so those loads are broadcasts, and they keep their labels side by side, [stop][lane], so
 * those are coalesced. No lane reads another's labels, and so none waits for another. */
#include "kernels/cuda/device.cuh"

/* Leaves room to add a run and a transfer, each less than LONGEST_JOURNEY_UNITS. */
constexpr uint32_t UNREACHED = 2 * LONGEST_JOURNEY_UNITS;

/* The most scratch for labels. When the tiles would need more, each block takes several. */
constexpr size_t LABEL_BYTES = 256 << 20;

/* One origin's labels. Those of a stop are at [stop * WARP]. */
struct Labels {
    uint32_t *ready; /* when a rider can board there: the journey and a transfer, or 0 at home */
    uint8_t *boardings;
};

/* Rides every run once; returns whether any label improved. */
DEVICE bool ride_runs(const AllPairs &op, const RoutedNetwork &network, uint32_t *ready) {
    bool improved = false;
    for (int run = network.first_run; run < network.first_run + network.runs; run++) {
        uint32_t aboard = UNREACHED;
        for (int at = op.run_starts[run], end = op.run_starts[run + 1]; at < end; at++) {
            Call call = op.calls[at];
            uint32_t label = ready[call.stop * WARP];
            aboard += call.units;
            if (aboard + network.transfer_units < label) {
                ready[call.stop * WARP] = aboard + network.transfer_units;
                improved = true;
            }
            aboard = min(aboard, label);
        }
    }
    return improved;
}

/* Labels the stops that take `count` boardings, given those that take fewer. */
DEVICE void board_runs(const AllPairs &op, const RoutedNetwork &network, int count,
                       uint8_t *boardings) {
    for (int run = network.first_run; run < network.first_run + network.runs; run++) {
        bool aboard = false;
        for (int at = op.run_starts[run], end = op.run_starts[run + 1]; at < end; at++) {
            uint8_t *label = &boardings[op.calls[at].stop * WARP];
            if (*label < count)
                aboard = true;
            else if (aboard)
                *label = count;
        }
    }
}

DEVICE void label_stops(const AllPairs &op, const RoutedNetwork &network, int origin,
                        Labels labels) {
    for (int stop = 0; stop < op.cities.stops; stop++) {
        labels.ready[stop * WARP] = stop == origin ? 0 : UNREACHED;
        labels.boardings[stop * WARP] = stop == origin ? 0 : MANY_BOARDINGS;
    }
    while (ride_runs(op, network, labels.ready))
        continue;
    for (int count = 1; op.boardings && count < MANY_BOARDINGS; count++)
        board_runs(op, network, count, labels.boardings);
}

/* Writes one origin's column of the matrices, if they are wanted, and returns its totals. */
DEVICE JourneyTotals report_origin(const AllPairs &op, int index, int origin, int stride,
                                   Labels labels) {
    RoutedNetwork network = op.networks[index];
    int64_t matrix = (int64_t)op.cities.stops * stride;
    JourneyTotals totals = {};
    for (int stop = 0; stop < op.cities.stops; stop++) {
        int at = stop * stride + origin;
        uint32_t label = labels.ready[stop * WARP];
        uint32_t units = stop == origin ? 0 : label - network.transfer_units;
        float demand = op.cities.demand[network.city * matrix + at];
        if (label < UNREACHED) {
            totals.trip_minutes += (double)demand * units;
            totals.served += demand;
        } else {
            totals.unconnected_pairs += demand > 0;
        }
        if (op.minutes) {
            op.minutes[index * matrix + at] =
                label < UNREACHED ? units * network.unit_minutes : INFINITY;
            op.boardings[index * matrix + at] = labels.boardings[stop * WARP];
        }
    }
    totals.trip_minutes *= network.unit_minutes;
    return totals;
}

DEVICE JourneyTotals warp_totals(JourneyTotals totals) {
    return {warp_sum(totals.trip_minutes), warp_sum(totals.served),
            warp_sum((long long)totals.unconnected_pairs)};
}

static __global__ __launch_bounds__(WARP) void all_pairs_kernel(AllPairs op, int tiles, int stride,
                                                                Labels labels,
                                                                JourneyTotals *of_tile) {
    int64_t mine = (int64_t)blockIdx.x * op.cities.stops * WARP + lane_id();
    labels = {labels.ready + mine, labels.boardings + mine};
    for (int tile = blockIdx.x; tile < op.count * tiles; tile += gridDim.x) {
        int index = tile / tiles, origin = tile % tiles * WARP + lane_id();
        JourneyTotals totals = {};
        if (origin < op.cities.stops) {
            RoutedNetwork network = op.networks[index];
            label_stops(op, network, origin, labels);
            totals = report_origin(op, index, origin, stride, labels);
        }
        totals = warp_totals(totals);
        if (lane_id() == 0)
            of_tile[tile] = totals;
    }
}

static __global__ void all_pairs_totals_kernel(AllPairs op, int tiles,
                                               const JourneyTotals *of_tile) {
    int64_t index = grid_thread();
    if (index >= op.count)
        return;
    JourneyTotals sum = {};
    for (int64_t tile = index * tiles; tile < (index + 1) * tiles; tile++) {
        sum.trip_minutes += of_tile[tile].trip_minutes;
        sum.served += of_tile[tile].served;
        sum.unconnected_pairs += of_tile[tile].unconnected_pairs;
    }
    op.totals[index] = sum;
}

void cuda_all_pairs(Queue *queue, const AllPairs *op) {
    int stops = op->cities.stops, tiles = groups_of(WARP, stops), all_tiles = op->count * tiles;
    size_t block_labels = (size_t)stops * WARP, label_bytes = sizeof(uint32_t) + sizeof(uint8_t);
    int blocks = groups_of(1, all_tiles, LABEL_BYTES / (block_labels * label_bytes));
    Arena *scratch = fresh_scratch(queue);
    Labels labels = {take<uint32_t>(scratch, blocks * block_labels),
                     take<uint8_t>(scratch, blocks * block_labels)};
    JourneyTotals *of_tile = take<JourneyTotals>(scratch, all_tiles);
    launch(queue, all_pairs_kernel, blocks, WARP, *op, tiles, origin_stride(stops), labels,
           of_tile);
    launch_each(queue, all_pairs_totals_kernel, op->count, *op, tiles, of_tile);
}
