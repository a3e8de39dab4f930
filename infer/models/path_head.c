#include "infer/models/path_head.h"

PathHead path_head_declare(Parameters *parameters, int context) {
    int fan_in = PATH_INPUTS + context;
    PathHead head;
    head.net = perceptron_declare(parameters, "path", context, PATH_WIDTH, fan_in);
    head.path_weight = parameter_add(parameters, "path", "path_weight", PATH_INPUTS, PATH_WIDTH,
                                     1 / sqrtf((float)fan_in));
    return head;
}

void sum_along_paths(Forward *forward, Tensor *scores, bool with_stops) {
    const Batch *batch = forward->batch;
    forward->path_sums =
        op_path_sums(batch->tape, scores, batch->cities->paths, batch->problem, with_stops);
}

/* Takes an array with a row of pairs for each city. Returns a column of each state's pairs. */
static Tensor *for_states(const Batch *batch, const float *of_cities) {
    int pairs = pair_count(batch->cities->stops);
    Tensor *all = tensor_view(batch->tape, batch->cities->count, pairs, of_cities);
    Tensor *own = op_gather(batch->tape, all, batch->count, batch->problem);
    return tensor_view(batch->tape, batch->count * pairs, 1, own->data);
}

Paths starting_paths(const Forward *forward, Segments segments) {
    const Batch *batch = forward->batch;
    Paths paths = {.score = forward->path_sums, .facts.segments = segments};
    paths.facts.minutes = for_states(batch, batch->cities->arrays.drive_minutes);
    paths.facts.stops = for_states(batch, batch->cities->path_stops);
    return paths;
}

Paths extending_paths(Forward *forward, const Growing *growing, Segments segments,
                      ScorePairs *score_pairs, RideScale ride) {
    Tape *tape = forward->batch->tape;
    ExtensionLists lists = upload_extension_lists(forward->batch, growing, ride, &forward->scored);
    Tensor *pairs = score_pairs(forward, lists.pairs);
    Tensor *by_stop = op_segment_sum(tape, pairs, lists.pairs_by_stop, 1);
    if (lists.carried_count) {
        Tensor *carried =
            op_gather(tape, forward->stop_sums, lists.carried_count, lists.carried_from);
        by_stop = op_add(tape, by_stop, carried, lists.carried_to);
    }
    forward->stop_sums = by_stop;
    Tensor *along = op_gather(tape, by_stop, lists.stop_count, lists.stops_along);
    Tensor *between = op_segment_sum(tape, along, lists.stops_by_extension, 1);
    Tensor *within = op_gather(tape, forward->path_sums, between->rows, lists.own_path);
    PathFacts facts = {.segments = segments, .minutes = lists.minutes, .stops = lists.stops};
    return (Paths){op_add(tape, between, within, NULL), facts};
}

Tensor *path_head_apply(const Forward *forward, PathHead head, Paths paths, Tensor *context) {
    Tape *tape = forward->batch->tape;
    Tensor *bias = dense_apply(tape, forward->weights, head.net.first, context, false);
    return op_path_scores(tape, paths.score, paths.facts, bias,
                          perceptron_scorer(forward->weights, head.net, head.path_weight));
}
