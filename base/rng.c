#include "base/rng.h"

#include <math.h>

void philox(const uint32_t counter[4], const uint32_t key[2], uint32_t out[4]) {
    uint32_t a = counter[0], b = counter[1], c = counter[2], d = counter[3];
    for (uint32_t round = 0; round < 10; round++) {
        uint64_t first = (uint64_t)0xD2511F53U * a, second = (uint64_t)0xCD9E8D57U * c;
        a = (uint32_t)(second >> 32) ^ b ^ (key[0] + round * 0x9E3779B9U);
        b = (uint32_t)second;
        c = (uint32_t)(first >> 32) ^ d ^ (key[1] + round * 0xBB67AE85U);
        d = (uint32_t)first;
    }
    out[0] = a, out[1] = b, out[2] = c, out[3] = d;
}

Rng rng_fork(Rng parent, uint64_t label) {
    return (Rng){.seed = parent.seed, .stream = scramble(scramble(parent.stream) + label)};
}

uint32_t rng_next(Rng *rng) {
    uint64_t block = rng->position / 4;
    uint32_t counter[4] = {(uint32_t)block, (uint32_t)(block >> 32), (uint32_t)rng->stream,
                           (uint32_t)(rng->stream >> 32)};
    uint32_t key[2] = {(uint32_t)rng->seed, (uint32_t)(rng->seed >> 32)}, words[4];
    philox(counter, key, words);
    return words[rng->position++ % 4];
}

float rng_uniform(Rng *rng) {
    return (float)(rng_next(rng) >> 8) * 0x1p-24f;
}

int rng_below(Rng *rng, int bound) {
    return (int)(((uint64_t)rng_next(rng) * (uint64_t)bound) >> 32);
}

double rng_between(Rng *rng, double low, double high) {
    return low + (high - low) * (rng_next(rng) * 0x1p-32);
}

double rng_log_between(Rng *rng, double low, double high) {
    return low * pow(high / low, rng_uniform(rng));
}

void rng_shuffle(Rng *rng, int *items, int count) {
    for (int i = count - 1; i > 0; i--) {
        int other = rng_below(rng, i + 1), item = items[i];
        items[i] = items[other];
        items[other] = item;
    }
}

int rng_weighted(Rng *rng, const double *weights, int count) {
    double total = 0;
    for (int i = 0; i < count; i++)
        total += weights[i];
    double left = rng_between(rng, 0, total);
    int chosen = -1;
    for (int i = 0; i < count && left >= 0; i++) {
        if (weights[i] > 0)
            chosen = i;
        left -= weights[i];
    }
    return chosen;
}
