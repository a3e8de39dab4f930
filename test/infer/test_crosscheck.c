/* Every CPU path against a sample of what PyTorch made of the same trial. After a change to the
 * policy, the generators or the trial, `make crosscheck-fixture` takes a new sample. */
#include <stdlib.h>

#include "bench/peer/trial.h"
#include "test/conformance/backends.h"
#include "test/support/testing.h"

static const char FIXTURE[] = "test/fixtures/pytorch.safetensors";
static const double TOLERANCE = 1e-4;

static void check_same_routes(const Checkpoint *ours, const Checkpoint *pytorch) {
    json_t *built = checkpoint_note(ours, "stages"), *kept = checkpoint_note(pytorch, "stages");
    if (!json_equal(built, kept))
        fail_msg("the trial built other routes than those in %s", FIXTURE);
    json_decref(built);
    json_decref(kept);
}

/* Returns how many of the samples were this array's. */
static int check_array(const Checkpoint *ours, json_t *entry, const float *samples, int stride) {
    const char *name;
    int rows, cols, kept;
    double yardstick;
    assert_int_equal(json_unpack(entry, "[siiiF!]", &name, &rows, &cols, &kept, &yardstick), 0);
    Error error;
    float *values = NEW(float, (size_t)rows *cols);
    assert_ok(checkpoint_get(ours, "", name, rows, cols, values, &error), &error);
    for (int k = 0; k < kept; k++) {
        int at = k * stride % (rows * cols);
        if (fabsf(values[at] - samples[k]) > TOLERANCE * yardstick)
            fail_msg("%s[%d] is %.7g, but %.7g in PyTorch", name, at, values[at], samples[k]);
    }
    free(values);
    return kept;
}

static void check_samples(const Checkpoint *ours, const Checkpoint *pytorch) {
    json_t *sampling = checkpoint_note(pytorch, "sampling");
    json_t *arrays = checkpoint_note(pytorch, "arrays");
    int stride, count, checked = 0;
    assert_int_equal(json_unpack(sampling, "{s:i, s:i}", "stride", &stride, "count", &count), 0);
    Error error;
    float *samples = NEW(float, count);
    assert_ok(checkpoint_get(pytorch, "", "samples", 1, count, samples, &error), &error);
    for (size_t i = 0; i < json_array_size(arrays); i++)
        checked += check_array(ours, json_array_get(arrays, i), samples + checked, stride);
    assert_int_equal(checked, count);
    free(samples);
    json_decref(sampling);
    json_decref(arrays);
}

static void agrees_with_pytorch(void **state) {
    Checkpoint ours = {0}, pytorch = {0};
    Error error;
    assert_ok(checkpoint_read(&pytorch, PEER_FILE, FIXTURE, &error), &error);
    assert_ok(run_trial(*state, &ours, &error), &error);
    check_same_routes(&ours, &pytorch);
    check_samples(&ours, &pytorch);
    checkpoint_free(&ours);
    checkpoint_free(&pytorch);
}

int main(void) {
    const Backend *backends[MAX_TESTED_BACKENDS];
    int count = tested_backends(backends), failed = 0;
    for (int b = 0; b < count; b++) {
        const struct CMUnitTest tests[] = {
            cmocka_unit_test_prestate(agrees_with_pytorch, (void *)backends[b])};
        failed += cmocka_run_group_tests_name(backends[b]->name, tests, NULL, NULL);
    }
    return failed != 0;
}
