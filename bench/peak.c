/* One core's float32 peak: independent chains of multiply-adds on registers. Built once a path. */
#include "base/clock.h"
#include "kernels/cpu/vec.h"

enum { CHAINS = 12, ROUNDS = 1 << 20, TRIES = 40 };

double PATH(peak_flops)(void) {
    volatile float opaque = 0.5f; /* so that the compiler can neither fold nor drop the work */
    double best = 0;
    for (int try = 0; try < TRIES; try++) {
        Vec chains[CHAINS], factor = splat(opaque), step = splat(opaque);
        UNROLL
        for (int k = 0; k < CHAINS; k++) {
            chains[k] = splat(opaque + (float)k);
        }
        double began = clock_seconds();
        for (int round = 0; round < ROUNDS; round++)
            UNROLL
        for (int k = 0; k < CHAINS; k++) {
            chains[k] = chains[k] * factor + step;
        }
        UNROLL
        for (int k = 1; k < CHAINS; k++) {
            chains[0] += chains[k];
        }
        opaque = sum_lanes(chains[0]) / (2 * CHAINS * LANES);
        best = fmax(best, 2.0 * LANES * CHAINS * ROUNDS / (clock_seconds() - began));
    }
    return best;
}
