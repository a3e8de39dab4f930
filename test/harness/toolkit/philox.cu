#define QUALIFIERS static inline __host__ __device__ /* the header's own switch for host use */
#include <curand_kernel.h>

extern "C" {
#include "test/harness/toolkit/philox.h"
}

void numbers_from_headers(uint64_t seed, uint64_t subsequence, uint64_t offset, int count,
                          uint32_t *numbers) {
    curandStatePhilox4_32_10_t state;
    curand_init(seed, subsequence, offset, &state);
    for (int i = 0; i < count; i++)
        numbers[i] = curand(&state);
}

bool numbers_from_library(uint64_t seed, int count, uint32_t *numbers) {
    curandGenerator_t generator;
    if (curandCreateGeneratorHost(&generator, CURAND_RNG_PSEUDO_PHILOX4_32_10))
        return false;
    bool made = curandSetPseudoRandomGeneratorSeed(generator, seed) == CURAND_STATUS_SUCCESS &&
                curandGenerate(generator, numbers, count) == CURAND_STATUS_SUCCESS;
    return curandDestroyGenerator(generator) == CURAND_STATUS_SUCCESS && made;
}
