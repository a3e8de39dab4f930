/* The network that a chain starts from. Patience and length are in the unit of a Span. */
#pragma once

#include "evo/chain.h"

/* Completes `start`, which may be NULL, and gives it to the chain. A policy builds routes while it
 * is on course to finish by `last_start`, by clock_seconds; the rest are shortest paths. Faults are
 * then mended, for as much of `patience` as that takes. */
void open_chain(Chain *chain, const Network *start, double last_start, double patience);

/* Shares the network of an opened chain, and its verdict on the policy. */
void open_chain_like(Chain *chain, const Chain *opened);

/* Anneals the chain's network for route time alone, which needs no trip timed. */
void trim_chain(Chain *chain, double length);
