#include "train/baseline.h"

#include <math.h>

#include "infer/models/gatv2_features.h"

enum { HIDDEN = 36, INPUTS = NODE_FEATURES + 7 };

void baseline_open(Baseline *baseline, Worker *worker) {
    *baseline = (Baseline){.normaliser = normaliser_new(INPUTS)};
    baseline->net = perceptron_declare(&baseline->parameters, "baseline", INPUTS, HIDDEN, INPUTS);
    baseline->parameters.values = parameters_array(&baseline->parameters, worker);
}

static float deviation(double sum, double squares, double count) {
    return (float)sqrt(fmax(0, squares / count - (sum / count) * (sum / count)));
}

static void describe_problem(const Problem *problem, float inputs[INPUTS]) {
    const City *city = problem->city;
    double nodes[NODE_FEATURES] = {0};
    for (int stop = 0; stop < city->stops; stop++) {
        float own[NODE_FEATURES];
        describe_stop(city, stop, own);
        for (int f = 0; f < NODE_FEATURES; f++)
            nodes[f] += own[f];
    }
    /* Positions are centred, so their mean is 0 but for rounding, which must not be magnified. */
    for (int f = 0; f < NODE_FEATURES; f++)
        *inputs++ = f < 2 ? 0 : (float)(nodes[f] / city->stops);

    double entries = (double)city->stops * city->stops, trip_squares = 0, drive = 0,
           drive_squares = 0;
    for (size_t at = 0; at < (size_t)entries; at++) {
        double minutes = to_minutes(city->drive[at]);
        trip_squares += city->demand[at] * city->demand[at];
        drive += minutes;
        drive_squares += minutes * minutes;
    }
    *inputs++ = (float)city->total_demand;
    *inputs++ = (float)(city->total_demand / entries);
    *inputs++ = deviation(city->total_demand, trip_squares, entries);
    *inputs++ = (float)(drive / entries);
    *inputs++ = deviation(drive, drive_squares, entries);
    *inputs++ = (float)problem->alpha;
    *inputs = (float)(1 - problem->alpha);
}

Tensor *baseline_predict(const Baseline *baseline, Tape *tape, int count, const Problem *problems,
                         float *gradient, Statistics *statistics) {
    float(*inputs)[INPUTS] = arena_take(&tape->worker->host, count * sizeof *inputs);
    for (int i = 0; i < count; i++) {
        describe_problem(&problems[i], inputs[i]);
        normalise(&baseline->normaliser, statistics, 0, INPUTS, inputs[i]);
    }
    Tensor *weights = parameters_bind(&baseline->parameters, tape, gradient);
    return perceptron_apply(tape, weights, baseline->net,
                            tensor_from(tape, count, INPUTS, (float *)inputs));
}
