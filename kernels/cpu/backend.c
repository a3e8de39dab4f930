#include <omp.h>

#include "kernels/cpu/cpu.h"
#include "kernels/plain/plain.h"

void PATH(share_out)(int pieces, bool large, void (*work)(const void *context, int piece),
                     const void *context) {
    if (!large || omp_in_parallel()) {
        FLUSH_DENORMALS;
        for (int piece = 0; piece < pieces; piece++)
            work(context, piece);
        return;
    }
#pragma omp parallel
    {
        FLUSH_DENORMALS;
        /* Last first, because the later rows of a triangle are the longer ones. */
#pragma omp for schedule(dynamic)
        for (int piece = pieces - 1; piece >= 0; piece--)
            work(context, piece);
    }
}

/* The plain kernels among these see a few numbers an episode, or run rarely. */
const Backend PATH(backend) = {
    HOST_BACKEND_FIELDS,
    .name = PATH_NAME,
    .tensor =
        {
            .linear = PATH(linear),
            .linear_backward = PATH(linear_backward),
            .layer_norm = PATH(layer_norm),
            .layer_norm_backward = PATH(layer_norm_backward),
            .attention_saved_bytes = PATH(attention_saved_bytes),
            .attention = PATH(attention),
            .attention_backward = PATH(attention_backward),
            .pair_saved_bytes = PATH(pair_saved_bytes),
            .pair_scorer = PATH(pair_scorer),
            .pair_scorer_backward = PATH(pair_scorer_backward),
            .pair_rows = plain_pair_rows,
            .move_rows = PATH(move_rows),
            .segment_sum = PATH(segment_sum),
            .segment_sum_backward = PATH(segment_sum_backward),
            .log_softmax = PATH(log_softmax),
            .log_softmax_backward = PATH(log_softmax_backward),
            .relu = PATH(relu),
            .relu_backward = PATH(relu_backward),
            .multiply = PATH(multiply),
            .log_sigmoid = plain_log_sigmoid,
            .log_sigmoid_backward = plain_log_sigmoid_backward,
            .squared_error = plain_squared_error,
            .squared_error_backward = plain_squared_error_backward,
            .sample = PATH(sample),
            .adam = PATH(adam),
        },
    .transit =
        {
            .path_sums = PATH(path_sums),
            .path_sums_backward = PATH(path_sums_backward),
            .path_scorer = PATH(path_scorer),
            .path_scorer_backward = PATH(path_scorer_backward),
            .all_pairs = PATH(all_pairs),
            .edge_features = PATH(edge_features),
            .journey_features = plain_journey_features,
            .pair_savings = PATH(pair_savings),
            .start_mask = plain_start_mask,
            .weigh_times = PATH(weigh_times),
            .route_saving = PATH(route_saving),
            .insert_route = PATH(insert_route),
            .strategies = &PATH(strategies),
            .exact_strategies = &PATH(exact_strategies),
        },
};
