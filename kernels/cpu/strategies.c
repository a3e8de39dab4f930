/* Optimal strategies in single precision, for searching. */
#include "kernels/cpu/strategies/solve.h"

const StrategyKernels PATH(strategies) = {scratch_bytes, prepare, solve, estimate};
