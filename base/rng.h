/* Philox4x32-10 (Salmon et al., 2011). A number depends only on (seed, stream, position), so work
 * can move between threads and devices freely. These are the seed, subsequence and offset of
 * cuRAND's curand_init, and the numbers are those that curand() returns. */
#pragma once

#include <stdint.h>

typedef struct {
    uint64_t seed, stream, position;
} Rng;

void philox(const uint32_t counter[4], const uint32_t key[2], uint32_t out[4]);

/* An independent stream, named by `label`, whatever the parent's position. */
Rng rng_fork(Rng parent, uint64_t label);

/* Each of these three advances the position by one. */
uint32_t rng_next(Rng *rng);
float rng_uniform(Rng *rng);        /* the top 24 bits over 2^24: in [0, 1) */
int rng_below(Rng *rng, int bound); /* in [0, bound) */

double rng_between(Rng *rng, double low, double high);
double rng_log_between(Rng *rng, double low, double high); /* its logarithm is uniform */
void rng_shuffle(Rng *rng, int *items, int count);

/* An index drawn in proportion to its weight, or -1 when all weights are zero. */
int rng_weighted(Rng *rng, const double *weights, int count);

/* SplitMix64's finaliser: a bijection that scatters nearby values. */
static inline uint64_t scramble(uint64_t x) {
    x += 0x9e3779b97f4a7c15U;
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9U;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebU;
    return x ^ (x >> 31);
}

/* For annealing, where Philox would cost more than the move that it chooses: SplitMix64, from the
 * same three numbers. Each advances the position by one. */
static inline uint32_t quick_next(Rng *rng) {
    uint64_t origin = rng->seed * 0xd1342543de82ef95U + rng->stream;
    return (uint32_t)(scramble(origin + rng->position++ * 0x9e3779b97f4a7c15U) >> 32);
}

static inline int quick_below(Rng *rng, int bound) {
    return (int)(((uint64_t)quick_next(rng) * (uint64_t)bound) >> 32);
}

/* In (0, 1), so that it has a logarithm. */
static inline double quick_uniform(Rng *rng) {
    return (quick_next(rng) + 0.5) * 0x1p-32;
}
