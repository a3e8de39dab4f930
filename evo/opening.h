/* The network that a chain starts from. */
#pragma once

#include "evo/chain.h"

/* Completes `start`, which may be NULL, and gives it to the chain. A policy builds routes until
 * `last_start`, by clock_seconds; the rest are shortest paths. Faults are then mended, for as much
 * of `patience` as that takes. */
void open_chain(Chain *chain, const Network *start, double last_start, Span patience);

/* Anneals the chain's network for route time alone, which needs no trip timed. */
void trim_chain(Chain *chain, Span span);
