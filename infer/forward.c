#include "infer/forward.h"

/* Gains spare Adam the many steps that it would take to grow decisive weights. */
static const float SAVINGS_GAIN = 4, CORRECTION_GAIN = 2;
static const float NO_SHIFT[PATH_INPUTS], SAVINGS_PATH_SCALE[PATH_INPUTS] = {0.0625f, 0, 0.25f};

void forward_observe(Forward *forward) {
    if (forward->policy->kind == POLICY_SAVINGS)
        forward->savings = observe_savings(forward->batch);
    else
        forward->seen = observe(forward->batch);
}

static Tensor *score_pairs(const Forward *forward, PairList list) {
    const Policy *policy = forward->policy;
    if (policy->kind == POLICY_SAVINGS) {
        Tape *tape = forward->batch->tape;
        Tensor *x = savings_of_pairs(forward->batch, &forward->savings, list);
        x = op_linear(tape, x, &forward->weights[policy->savings_weight], NULL, true);
        return op_linear(tape, x, &forward->weights[policy->savings_out], NULL, false);
    }
    return op_pair_scores(
        forward->batch->tape, forward->seen.graphs, list, forward->pair_nodes,
        perceptron_scorer(forward->weights, policy->pair, policy->pair_edge_weight));
}

void forward_prepare_heads(Forward *forward) {
    Tape *tape = forward->batch->tape;
    const Policy *policy = forward->policy;
    /* A pair sums two nodes' rows, so each carries half of the bias. */
    Tensor *bias =
        dense_apply(tape, forward->weights, policy->pair.first, forward->seen.alphas, false);
    forward->pair_nodes =
        op_linear(tape, forward->embeddings, &forward->weights[policy->pair_node_weight],
                  op_scale(tape, bias, 0.5f), false);
    Graphs graphs = forward->seen.graphs;
    Segments cities = worker_equal_segments(tape->worker, graphs.count, graphs.nodes);
    forward->mean_embedding =
        op_segment_sum(tape, forward->embeddings, cities, 1 / (float)graphs.nodes);
}

static Tensor *embed(const Forward *forward) {
    Tape *tape = forward->batch->tape;
    Tensor *x = forward->seen.nodes;
    for (int layer = 0; layer < BACKBONE_LAYERS; layer++)
        x = gatv2_apply(tape, forward->weights, forward->policy->backbone[layer],
                        forward->seen.graphs, forward->seen.alphas, x, layer + 1 < BACKBONE_LAYERS);
    return x;
}

void forward_backbone(Forward *forward) {
    const Batch *batch = forward->batch;
    range_begin(batch->tape->worker, "backbone");
    if (forward->policy->kind == POLICY_GATV2) {
        forward->embeddings = embed(forward);
        forward_prepare_heads(forward);
    }
    Tensor *pair_scores = score_pairs(forward, (PairList){.replaced_feature = EDGE_DRIVE_MINUTES});
    forward->path_sums = op_path_sums(batch->tape, pair_scores, batch->atlas->paths, batch->problem,
                                      forward->policy->kind == POLICY_SAVINGS);
    range_end(batch->tape->worker);
}

static Tensor *apply_path_scorer(const Forward *forward, Tensor *score, PathFacts facts,
                                 Tensor *context) {
    Tape *tape = forward->batch->tape;
    const Policy *policy = forward->policy;
    Tensor *bias = dense_apply(tape, forward->weights, policy->path.first, context, false);
    return op_path_scores(tape, score, facts, bias,
                          perceptron_scorer(forward->weights, policy->path, policy->path_weight));
}

/* `episodes` is NULL at the start of a route, when each state takes part once. */
static Tensor *score_paths(const Forward *forward, Tensor *score, PathFacts facts,
                           const uint8_t *mask, const int32_t *episodes) {
    const Batch *batch = forward->batch;
    int count = facts.segments.count;
    if (forward->policy->kind == POLICY_SAVINGS) {
        /* The score has priced the path's minutes already, and the scorer only corrects it. */
        facts.mean = NO_SHIFT;
        facts.scale = SAVINGS_PATH_SCALE;
        Tensor *context = savings_context(batch, &forward->savings, count, episodes);
        Tensor *correction = apply_path_scorer(forward, score, facts, context);
        return op_scale(
            batch->tape,
            op_add(batch->tape, score, op_scale(batch->tape, correction, CORRECTION_GAIN), NULL),
            SAVINGS_GAIN);
    }
    if (batch->survey)
        survey_paths(batch, score, facts, mask);
    facts.mean = forward->policy->normaliser.mean + INPUT_PATH;
    facts.scale = forward->policy->normaliser.scale + INPUT_PATH;
    return apply_path_scorer(
        forward, score, facts,
        observe_routes(batch, &forward->seen, INPUT_EXTENDING_ROUTE, count, episodes));
}

/* Each state's own city's row of an atlas array. */
static Tensor *for_states(const Batch *batch, const float *of_cities) {
    Tensor *all =
        tensor_view(batch->tape, batch->atlas->count, pair_count(batch->atlas->stops), of_cities);
    return op_gather(batch->tape, all, batch->count, batch->problem);
}

Tensor *forward_start(Forward *forward, Segments segments, const uint8_t *mask) {
    const Batch *batch = forward->batch;
    PathFacts facts = {.segments = segments};
    facts.minutes = for_states(batch, batch->atlas->cities.drive_minutes);
    facts.stops = for_states(batch, batch->atlas->path_stops);
    return score_paths(forward, forward->path_sums, facts, mask, NULL);
}

/* An extension's raw score sums the pairs within it and those between it and the route. */
Tensor *forward_extend(Forward *forward, const Growing *growing, Segments segments,
                       const uint8_t *mask) {
    Tape *tape = forward->batch->tape;
    ExtensionLists lists = upload_extension_lists(forward->batch, growing, &forward->scored);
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
    return score_paths(forward, op_add(tape, between, within, NULL), facts, mask, growing->episode);
}

Tensor *forward_halt(Forward *forward, int count, const int32_t *episodes) {
    const Batch *batch = forward->batch;
    Worker *worker = batch->tape->worker;
    int32_t *rows = TAKE(&worker->host, int32_t, 3 * count);
    for (int i = 0; i < count; i++) {
        const Route *route = episode_route(&batch->episodes[episodes[i]]);
        int state = episodes[i] / batch->copies;
        rows[i] = state * batch->atlas->stops + route_end(route, true);
        rows[count + i] = state * batch->atlas->stops + route_end(route, false);
        rows[2 * count + i] = state;
    }
    const int32_t *fronts = UPLOAD(worker, rows, 3 * count), *backs = fronts + count;
    Rows parts[] = {
        {forward->embeddings, fronts},
        {forward->embeddings, backs},
        {forward->mean_embedding, backs + count},
        {observe_routes(batch, &forward->seen, INPUT_HALTING_ROUTE, count, episodes), NULL},
    };
    Tensor *x = op_concatenate(batch->tape, count, 4, parts);
    return perceptron_apply(batch->tape, forward->weights, forward->policy->halt, x);
}
