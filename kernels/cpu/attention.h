/* The forms of GATv2 attention, among which kernels/cpu/attention.c chooses. */
#pragma once

#include "kernels/cpu/cpu.h"

typedef struct {
    bool (*serves)(const Attention *op);
    size_t (*saved_bytes)(const Attention *op);
    void (*forward)(Queue *queue, const Attention *op);
    /* Without the ReLU and the bias, which the caller has dealt with. */
    void (*backward)(Queue *queue, const Attention *op, const AttentionGrad *grad);
} AttentionForm;

extern const AttentionForm PATH(complete_attention_32), PATH(complete_attention_64),
    PATH(complete_attention_128), PATH(sparse_attention), PATH(general_attention);
