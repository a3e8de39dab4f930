#include "kernels/plain/head.h"

static void first_layer(const PathScorer *op, int segment, int row, double input[PATH_INPUTS],
                        double first[PATH_WIDTH]) {
    double raw[PATH_INPUTS] = {op->score[row], op->minutes[row], op->stops[row]};
    for (int i = 0; i < PATH_INPUTS; i++)
        input[i] = (raw[i] - op->mean[i]) * op->scale[i];
    for (int c = 0; c < PATH_WIDTH; c++) {
        first[c] = op->first_bias[segment * PATH_WIDTH + c];
        for (int i = 0; i < PATH_INPUTS; i++)
            first[c] += input[i] * op->first_weight[i * PATH_WIDTH + c];
    }
}

static PlainHead head_of(const PathScorer *op) {
    return (PlainHead){PATH_WIDTH, op->hidden_weight, op->hidden_bias, op->out_weight,
                       op->out_bias};
}

void plain_path_scorer(Queue *queue, const PathScorer *op) {
    PlainHead head = head_of(op);
    for (int s = 0; s < op->segments.count; s++)
        for (int row = op->segments.starts[s]; row < op->segments.starts[s + 1]; row++) {
            double input[PATH_INPUTS], first[PATH_WIDTH];
            first_layer(op, s, row, input, first);
            op->y[row] = (float)plain_head(&head, first);
        }
}

void plain_path_scorer_backward(Queue *queue, const PathScorer *op, const PathScorerGrad *grad) {
    double dfirst_weight[PATH_INPUTS * PATH_WIDTH] = {0};
    PlainHead head = head_of(op);
    PlainHeadSums sums = {0};
    for (int s = 0; s < op->segments.count; s++) {
        double dfirst_bias[PATH_WIDTH] = {0};
        for (int row = op->segments.starts[s]; row < op->segments.starts[s + 1]; row++) {
            double input[PATH_INPUTS], first[PATH_WIDTH], dfirst[PATH_WIDTH], dscore = 0;
            first_layer(op, s, row, input, first);
            plain_head_backward(&head, first, grad->dy[row], dfirst, &sums);
            for (int c = 0; c < PATH_WIDTH; c++) {
                dfirst_bias[c] += dfirst[c];
                dscore += dfirst[c] * op->first_weight[c] * op->scale[0];
                for (int i = 0; i < PATH_INPUTS; i++)
                    dfirst_weight[i * PATH_WIDTH + c] += dfirst[c] * input[i];
            }
            grad->dscore[row] += (float)dscore;
        }
        add_sums(grad->dfirst_bias + s * PATH_WIDTH, dfirst_bias, PATH_WIDTH);
    }
    add_sums(grad->dfirst_weight, dfirst_weight, PATH_INPUTS * PATH_WIDTH);
    add_sums(grad->dhidden_weight, sums.dhidden_weight, PATH_WIDTH * PATH_WIDTH);
    add_sums(grad->dhidden_bias, sums.dhidden_bias, PATH_WIDTH);
    add_sums(grad->dout_weight, sums.dout_weight, PATH_WIDTH);
    add_sums(grad->dout_bias, &sums.dout_bias, 1);
}
