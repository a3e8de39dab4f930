/* The conformance suite on every CPU path that this machine can run or emulate. */
#include "test/conformance/backends.h"
#include "test/conformance/conformance.h"

int main(void) {
    const Backend *backends[MAX_TESTED_BACKENDS];
    int count = tested_backends(backends), failed = 0;
    for (int b = 0; b < count; b++)
        failed += run_conformance(backends[b]);
    return failed != 0;
}
