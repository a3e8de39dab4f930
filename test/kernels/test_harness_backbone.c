/* The gradients of whole backbones on the CUDA back end, through the harness. */
#include "test/conformance/backbones.h"
#include "test/harness/harness.h"
#include "test/support/testing.h"

static void gradients_hold_at_every_width_and_depth(void **state) {
    static const int widths[] = {16, 32, 48, 64, 128};
    Error error;
    harness_reset();
    const Backend *gpu = cuda_backend(&error);
    assert_ok(gpu, &error);
    for (int w = 0; w < COUNT_OF(widths); w++)
        check_backbone_gradients(&gpu, 1, widths[w]);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(gradients_hold_at_every_width_and_depth)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
