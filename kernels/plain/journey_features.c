#include <math.h>

#include "kernels/plain/plain.h"

void plain_journey_features(Queue *queue, const JourneyFeatures *op) {
    for (size_t i = 0; i < (size_t)op->count; i++) {
        JourneyTotals totals = op->totals[i];
        double unconnected = (double)totals.unconnected_pairs;
        double drive_minutes = totals.served * op->cities[i].mean_drive_minutes;
        double raw[JOURNEY_FEATURES] = {
            log1p(unconnected), unconnected / op->cities[i].demand_pairs,
            drive_minutes > 0 ? totals.trip_minutes / drive_minutes : 0};
        for (int f = 0; f < JOURNEY_FEATURES; f++)
            op->features[i * JOURNEY_FEATURES + f] = (float)((raw[f] - op->mean[f]) * op->scale[f]);
    }
}
