/* The conformance suite on the CUDA back end, through the harness. */
#include "test/conformance/conformance.h"
#include "test/harness/harness.h"
#include "test/harness/large.h"

int main(void) {
    Error error = {0};
    const Backend *gpu = cuda_backend(&error);
    int failed = 0;
    for (HarnessOrder order = 0; order < ORDERS; order++) {
        harness_reset();
        harness_settings.order = order;
        failed += run_conformance(gpu);
    }
    return failed + run_large_shapes(gpu) != 0;
}
