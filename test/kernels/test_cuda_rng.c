/* base/rng.h against cuRAND, both of whose forms run without a GPU. */
#include <stdlib.h>

#include "base/rng.h"
#include "test/harness/toolkit/philox.h"
#include "test/support/testing.h"

#ifdef HAVE_CUDA

static const uint64_t awkward[] = {0, 1, 2, 3, 7, 0xffffffff, 0x3fffffffd, 0x9e3779b97f4a7c15};

static void matches_the_device_headers(void **state) {
    enum { N = COUNT_OF(awkward) };
    for (int k = 0; k < N * N * N; k++) {
        Rng rng = {awkward[k % N], awkward[k / N % N], awkward[k / N / N]};
        uint32_t expected[9];
        numbers_from_headers(rng.seed, rng.stream, rng.position, COUNT_OF(expected), expected);
        for (int i = 0; i < COUNT_OF(expected); i++)
            assert_int_equal(rng_next(&rng), expected[i]);
    }
}

/* The library takes four numbers from each of 65,536 subsequences in turn. */
static void matches_the_host_generator(void **state) {
    enum { STREAMS = 65536, COUNT = 2 * 4 * STREAMS };
    uint32_t *expected = NEW(uint32_t, COUNT);
    for (int s = 0; s < COUNT_OF(awkward); s++) {
        assert_true(numbers_from_library(awkward[s], COUNT, expected));
        for (int i = 0; i < COUNT; i++) {
            Rng rng = {awkward[s], i / 4 % STREAMS, i / 4 / STREAMS * 4 + i % 4};
            assert_int_equal(rng_next(&rng), expected[i]);
        }
    }
    free(expected);
}

#else

static void matches_the_device_headers(void **state) {
    print_message("skipped: the comparison with cuRAND needs a build with the CUDA toolkit\n");
    skip();
}

static void matches_the_host_generator(void **state) {
    matches_the_device_headers(state);
}

#endif

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matches_the_device_headers),
        cmocka_unit_test(matches_the_host_generator),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
