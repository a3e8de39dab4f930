/* cuRAND's own Philox4x32-10, run on the host. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* What curand() returns after curand_init(seed, subsequence, offset), by the toolkit's headers. */
void numbers_from_headers(uint64_t seed, uint64_t subsequence, uint64_t offset, int count,
                          uint32_t *numbers);

/* The first numbers of libcurand's host generator. */
bool numbers_from_library(uint64_t seed, int count, uint32_t *numbers);
