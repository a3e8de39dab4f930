/* The conformance suite on every CPU path that this machine can run. */
#include "test/conformance/conformance.h"

int main(void) {
    const Backend *backends[MAX_CPU_BACKENDS];
    int count = cpu_backends(backends), failed = 0;
    for (int b = 0; b < count; b++)
        failed += run_conformance(backends[b]);
    return failed != 0;
}
