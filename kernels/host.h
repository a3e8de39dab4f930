/* The queue and memory functions of every back end that computes in host memory. */
#pragma once

#include "base/arena.h"
#include "kernels/backend.h"

/* Empties the queue's scratch arena and returns it: a kernel calls this once, when it starts. */
Arena *host_scratch(Queue *queue);

Queue *host_open(Error *error);
void host_close(Queue *queue);
bool host_check(Queue *queue, Error *error);
void *host_allocate(Queue *queue, size_t bytes);
void host_release(Queue *queue, void *memory);
void host_zero(Queue *queue, void *memory, size_t bytes);
void host_copy(Queue *queue, void *to, const void *from, size_t bytes);
void host_range_begin(Queue *queue, const char *name);
void host_range_end(Queue *queue);
double host_seconds(Queue *queue);

#define HOST_BACKEND_FIELDS                                                                        \
    .device = "cpu", .open = host_open, .close = host_close, .check = host_check,                  \
    .allocate = host_allocate, .release = host_release, .zero = host_zero, .upload = host_copy,    \
    .download = host_copy, .range_begin = host_range_begin, .range_end = host_range_end,           \
    .seconds = host_seconds
