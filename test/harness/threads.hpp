/* What a kernel's threads call. */
#pragma once

#include <stddef.h>
#include <stdint.h>

namespace harness {

/* Waits for the whole block; returns whether any thread voted yes. */
bool meet_block(bool vote, int line);

enum Exchange { SYNC, BALLOT, FROM_LANE, FROM_BELOW, FROM_XOR };

/* Waits for the lanes of `mask`; returns what this lane takes from the exchange. */
uint64_t meet_warp(Exchange exchange, unsigned mask, uint64_t value, int which, int line);

void check_atomic(const void *address, size_t bytes);

} // namespace harness
