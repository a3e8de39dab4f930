#include "kernels/plain/head.h"

static void hidden_layer(const PlainHead *head, const double *first, double *hidden) {
    for (int o = 0; o < head->width; o++)
        hidden[o] = head->hidden_bias[o];
    for (int i = 0; i < head->width; i++)
        if (rectify(first[i]) != 0)
            for (int o = 0; o < head->width; o++)
                hidden[o] += first[i] * head->hidden_weight[i * head->width + o];
}

double plain_head(const PlainHead *head, const double *first) {
    double hidden[WIDTH], y = *head->out_bias;
    hidden_layer(head, first, hidden);
    for (int o = 0; o < head->width; o++)
        y += rectify(hidden[o]) * head->out_weight[o];
    return y;
}

void plain_head_backward(const PlainHead *head, const double *first, double dy, double *dfirst,
                         PlainHeadSums *sums) {
    double hidden[WIDTH], dhidden[WIDTH];
    hidden_layer(head, first, hidden);
    sums->dout_bias += dy;
    for (int o = 0; o < head->width; o++) {
        sums->dout_weight[o] += dy * rectify(hidden[o]);
        dhidden[o] = hidden[o] > 0 ? dy * head->out_weight[o] : 0;
        sums->dhidden_bias[o] += dhidden[o];
    }
    for (int i = 0; i < head->width; i++) {
        double sum = 0;
        if (first[i] > 0)
            for (int o = 0; o < head->width; o++) {
                sums->dhidden_weight[i * head->width + o] += dhidden[o] * first[i];
                sum += dhidden[o] * head->hidden_weight[i * head->width + o];
            }
        dfirst[i] = sum;
    }
}
