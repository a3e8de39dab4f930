#include "kernels/host.h"

#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"

struct Queue {
    Arena scratch;
    char apart[ALIGNMENT]; /* keeps two threads' queues off one cache line */
};

Arena *host_scratch(Queue *queue) {
    arena_reset(&queue->scratch);
    return &queue->scratch;
}

Queue *host_open(Error *error) {
    return NEW(Queue, 1);
}

void host_close(Queue *queue) {
    arena_free(&queue->scratch);
    free(queue);
}

bool host_check(Queue *queue, Error *error) {
    return true;
}

void *host_allocate(Queue *queue, size_t bytes) {
    return allocate_aligned(bytes);
}

void host_release(Queue *queue, void *memory) {
    free(memory);
}

void host_zero(Queue *queue, void *memory, size_t bytes) {
    memset(memory, 0, bytes);
}

void host_copy(Queue *queue, void *to, const void *from, size_t bytes) {
    memcpy(to, from, bytes);
}

void host_range_begin(Queue *queue, const char *name) {
}

void host_range_end(Queue *queue) {
}

double host_seconds(Queue *queue) {
    return clock_seconds();
}
