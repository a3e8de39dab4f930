#include "base/memory.h"
#include "kernels/plain/shared.h"

static void describe_pair(const PairSavings *op, int state, int i, int j, const float *listed,
                          float *out) {
    int stops = op->cities.stops;
    size_t pair = (size_t)op->city[state] * pair_count(stops) + pair_index(i, j);
    Prices prices = op->prices[state];
    StopFacts a = op->stops[state * stops + i], b = op->stops[state * stops + j];
    double drive = op->cities.drive_minutes[pair], demand = op->cities.pair_demand[pair];
    double ride = listed ? *listed : drive;
    double journey = op->minutes[((size_t)state * stops + i) * origin_stride(stops) + j];
    double apart = journey == INFINITY;
    double link = (float)ride <= SAME_RIDE * op->cities.link_minutes[pair];
    journey = apart ? drive + 2 * prices.transfer_minutes : journey;
    double gap = rectify(journey - ride) * prices.saved_minute;
    double far = rectify(journey - ride - prices.transfer_minutes) * prices.saved_minute;
    double ends = (a.demand + b.demand) / 2, passing = sqrtf(op->through_demand[pair]) / 4;
    const double features[SAVING_FEATURES] = {
        [SAVING_OWN] = demand * gap,
        [SAVING_ENDS] = ends * gap,
        [SAVING_PASSING] = passing * gap,
        [SAVING_PASSING_FAR] = passing * far,
        [SAVING_DETOUR] = demand * fmin((ride - drive) * prices.saved_minute, gap),
        [SAVING_APART] = apart * demand * prices.saved_minute * drive,
        [SAVING_LINK_COST] = link * ride * prices.driven_minute,
        [SAVING_LINK_SHORTCUT] = link * passing * passing * far,
        [SAVING_LINK_PASSING] = link * passing * prices.for_riders,
        [SAVING_LINK_JOINS] = link * apart * prices.join,
    };
    for (int f = 0; f < SAVING_FEATURES; f++)
        out[f] =
            f >= SAVING_OF_STOP && i == j ? a.features[f - SAVING_OF_STOP] : (float)features[f];
}

void plain_pair_savings(Queue *queue, const PairSavings *op) {
    int stops = op->cities.stops, pairs = pair_count(stops);
    for (int row = 0; row < op->rows; row++) {
        float *out = op->features + (size_t)row * SAVING_FEATURES;
        if (op->list) {
            const ListedPair *listed = &op->list[row];
            int i = listed->first % stops, j = listed->second % stops;
            describe_pair(op, listed->first / stops, max_int(i, j), min_int(i, j), &listed->value,
                          out);
        } else {
            int i = pair_larger(row % pairs);
            describe_pair(op, row / pairs, i, row % pairs - pair_count(i), NULL, out);
        }
    }
}
