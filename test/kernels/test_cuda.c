/* The CUDA back end as it is really built, as far as that goes without a GPU. */
#include <stdlib.h>

#include "kernels/cuda/launchers.h"
#include "test/support/testing.h"

static void says_that_there_is_no_gpu(void **state) {
    Error error = {0};
    setenv("CUDA_VISIBLE_DEVICES", "", 1); /* hides any that there is */
    assert_null(cuda_backend(&error));
    assert_int_equal(error.kind, ERROR_SYSTEM);
    assert_contains(error.message, "no usable GPU: ");
}

static void finds_its_functions_in_cublas(void **state) {
#ifdef HAVE_CUDA
    Error error = {0};
    assert_ok(cuda_find_blas(&error), &error);
#else
    print_message("skipped: loading cuBLAS needs a build with the CUDA toolkit\n");
    skip();
#endif
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(says_that_there_is_no_gpu),
        cmocka_unit_test(finds_its_functions_in_cublas),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
