/* The host harness: a pretend GPU. In a program that is linked with it, cuda_backend() gives the
 * real back end, from the same .cu files, compiled for the CPU. docs/gpu.md lists what it checks.
 *
 * A fault behaves as on a device: work stops, and every later call fails. The queue's error then
 * carries the harness's account of it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* In which order blocks, warps and lanes take their turns. */
typedef enum { ORDER_FORWARD, ORDER_BACKWARD, ORDER_SHUFFLED, ORDERS } HarnessOrder;

typedef struct {
    HarnessOrder order;
    size_t memory_bytes; /* of the device, or 0 for no limit */
    int other_devices;   /* beside the first; all share one memory */
    bool shapes_only;    /* checks launches and products, but does not run them */
    bool old_driver, no_device, no_blas;
} HarnessSettings;

typedef struct {
    long count;
    size_t bytes, largest;
} Traffic;

typedef struct {
    long launches; /* kernels, cuBLAS calls and memsets */
    long synchronisations;
    Traffic uploads, downloads, allocations;
} HarnessCounts;

extern HarnessSettings harness_settings;
extern HarnessCounts harness_counts; /* a test may zero these at any time */

/* Forgets any fault, and zeroes the settings and the counts. */
void harness_reset(void);

/* The first fault since the last reset, or NULL. */
const char *harness_fault(void);

size_t harness_bytes_in_use(void);

#ifdef __cplusplus
}
#endif
