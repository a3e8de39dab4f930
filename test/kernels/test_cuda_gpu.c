/* The conformance suite on a real GPU. Without one, `make test` skips and `make test-gpu` fails. */
#include <stdlib.h>

#include "test/conformance/conformance.h"
#include "test/harness/large.h"
#include "test/support/testing.h"

static void needs_a_gpu(void **state) {
    const Error *error = *state;
    if (getenv("REQUIRE_GPU"))
        fail_msg("these tests need a GPU, and there is %s", error->message);
    print_message("skipped: %s\n", error->message);
    skip();
}

int main(void) {
    Error error = {0};
    const Backend *gpu = cuda_backend(&error);
    if (gpu)
        return run_conformance(gpu) + run_large_shapes(gpu) != 0;
    const struct CMUnitTest tests[] = {cmocka_unit_test_prestate(needs_a_gpu, &error)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
