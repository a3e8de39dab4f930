/* GATv2 attention in the paper's shape. kernels/cuda/attention.cu calls it, and serves the rest. */
#pragma once

#include "kernels/cuda/queue.cuh"

size_t complete_attention_saved_bytes(const Graphs *graphs);
void complete_attention(Queue *queue, const Attention *op);
void complete_attention_backward(Queue *queue, const Attention *op, const AttentionGrad *grad);
