/* The initial solution: the network that a chain starts from. */
#pragma once

#include "evo/anneal/chain.h"

/* Completes the task's start, if any, and gives it to the chain. A policy builds routes while it is
 * on course to finish by `policy_deadline`, by clock_seconds; the rest are shortest paths.
 * Violations are then repaired, for as much of `patience`, in the unit of a Span, as that takes.
 * The riders are not evaluated. A failure is left in the chain. */
void chain_construct(Chain *chain, double policy_deadline, double patience);

/* Shares another chain's new network, and its verdict on the policy. */
void chain_construct_like(Chain *chain, const Chain *other);

/* Anneals the chain's network for operator cost alone, for so long. */
void chain_trim(Chain *chain, double length);

/* Forgets what moves cost and gained without riders. */
void chain_forget_moves(Chain *chain);

/* Does that, and evaluates the riders. */
void chain_end_construction(Chain *chain);
