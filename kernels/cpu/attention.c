#include "kernels/cpu/attention.h"

#include "kernels/cpu/product.h"

static const AttentionForm *form_of(const Attention *op) {
    static const AttentionForm *const tuned[] = {
        &PATH(sparse_attention), &PATH(complete_attention_32), &PATH(complete_attention_64),
        &PATH(complete_attention_128), NULL};
    for (int i = 0; tuned[i]; i++)
        if (tuned[i]->serves(op))
            return tuned[i];
    return &PATH(general_attention);
}

size_t PATH(attention_saved_bytes)(const Attention *op) {
    return form_of(op)->saved_bytes(op);
}

void PATH(attention)(Queue *queue, const Attention *op) {
    FLUSH_DENORMALS;
    form_of(op)->forward(queue, op);
}

void PATH(attention_backward)(Queue *queue, const Attention *op, const AttentionGrad *grad) {
    FLUSH_DENORMALS;
    int rows = attention_nodes(op);
    if (op->relu)
        mask_by_relu((size_t)rows * op->width, op->y, grad->dy);
    PATH(add_rows)(rows, op->width, grad->dy, grad->dbias);
    form_of(op)->backward(queue, op, grad);
}
