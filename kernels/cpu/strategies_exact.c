/* Optimal strategies in double precision, for the figures that are reported. */
#define EXACT
#include "kernels/cpu/strategies/solve.h"

const StrategyKernels PATH(exact_strategies) = {scratch_bytes, prepare, solve, estimate};
