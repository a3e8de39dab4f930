/* Small programs for the harness to judge. Each has one mistake, or none when `wrong` is false. */
#pragma once

#include "kernels/backend.h"

enum { SPECIMEN_FLOATS = 64 };

typedef struct {
    const char *name;
    void (*run)(Queue *queue, float *device_memory, bool wrong);
    const char *verdict; /* a part of what the harness should say */
} Specimen;

extern const Specimen specimens[];
extern const int specimen_count;

/* Each of two blocks of 32 threads stores its own number in memory[0]: the last to run wins. */
void race_in_global_memory(Queue *queue, float *device_memory);

/* In two blocks, threads copy out shared memory that only the first block has written. */
void read_fresh_shared_memory(Queue *queue, float *device_memory);

/* 64 threads add 1 to a shared counter, and then add the counter to memory[0], atomically. */
void count_atomically(Queue *queue, float *device_memory);
