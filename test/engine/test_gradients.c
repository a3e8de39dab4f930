/* Every backward kernel against finite differences of its own forward kernel. The loss is the sum
 * of dy * y, so its gradient is what the backward kernel should have added. */
#include <math.h>

#include "test/conformance/backends.h"
#include "test/conformance/exercises.h"

#define TOLERANCE 2e-3 /* of the largest magnitude in a gradient */

enum { PROBES = 24 }; /* elements tried in each input or weight */

typedef struct {
    Exercise *exercise;
    const void *shape;
    Rig base, nudged;
} Check;

/* The change in the loss for each unit of the nudge. */
static double slope(Check *check, Nudge nudge) {
    check->nudged.nudge = nudge;
    rig_run(&check->nudged, check->exercise, check->shape);
    double change = 0;
    for (int b = 0; b < check->base.count; b++) {
        const Buffer *upstream = &check->base.buffers[b];
        if (upstream->role != ROLE_UPSTREAM)
            continue;
        const float *dy = upstream->before, *y = check->base.buffers[upstream->partner].after;
        const float *moved = check->nudged.buffers[upstream->partner].after;
        for (size_t k = 0; k < upstream->bytes / sizeof(float); k++)
            if (moved[k] != y[k]) /* passes over masked rows, which stay at -INFINITY */
                change += dy[k] * ((double)moved[k] - y[k]);
    }
    return change / nudge.amount;
}

/* A step may cross a ReLU's kink. Then the other side, or a shorter step, has the true slope. */
static bool slope_matches(Check *check, int buffer, size_t element, double claimed, double margin) {
    for (int power = -6; power >= -12; power -= 2) {
        float step = ldexpf(1, power);
        double above = slope(check, (Nudge){buffer, element, step});
        double below = slope(check, (Nudge){buffer, element, -step});
        if (fabs((above + below) / 2 - claimed) <= margin || fabs(above - claimed) <= margin ||
            fabs(below - claimed) <= margin)
            return true;
    }
    return false;
}

static void check_gradient(Check *check, const Buffer *gradient) {
    const float *before = gradient->before, *after = gradient->after;
    int count = (int)(gradient->bytes / sizeof(float));
    double largest = 0;
    for (int k = 0; k < count; k++)
        largest = fmax(largest, fabsf(after[k] - before[k]));
    assert_true(largest > 0.01);

    const int32_t *order = draw_permutation(&check->base, count);
    for (int probe = 0; probe < min_int(count, PROBES); probe++) {
        int k = order[probe];
        double claimed = (double)after[k] - before[k];
        if (!slope_matches(check, gradient->partner, k, claimed, TOLERANCE * largest))
            fail_msg("%s: %s[%d] gained %g, but the slope is about %g", check->base.backend->name,
                     gradient->name, k, claimed,
                     slope(check, (Nudge){gradient->partner, k, 0x1p-10f}));
    }
}

static void check_backend(const Backend *backend, Exercise *exercise, const void *shape,
                          int gradients) {
    Check check = {exercise, shape, rig_open(backend), rig_open(backend)};
    rig_run(&check.base, exercise, shape);
    int checked = 0;
    for (int b = 0; b < check.base.count; b++)
        if (check.base.buffers[b].role == ROLE_GRADIENT) {
            check_gradient(&check, &check.base.buffers[b]);
            checked++;
        }
    assert_int_equal(checked, gradients);
    rig_close(&check.base);
    rig_close(&check.nudged);
}

static void check_everywhere(Exercise *exercise, const void *shape, int gradients) {
    const Backend *backends[1 + MAX_TESTED_BACKENDS] = {&plain_backend};
    int count = 1 + tested_backends(backends + 1);
    for (int b = 0; b < count; b++)
        check_backend(backends[b], exercise, shape, gradients);
}

static void test_linear(void **state) {
    check_everywhere(exercise_linear, &(LinearShape){6, 5, 7, .bias_rows = 2}, 3);
    check_everywhere(exercise_linear, &(LinearShape){3, 64, 64, .bias_rows = 1, .relu = true}, 3);
    check_everywhere(exercise_linear, &(LinearShape){5, 36, 1, .bias_rows = 0}, 2);
}

static void test_attention(void **state) {
    check_everywhere(exercise_attention, &(AttentionShape){2, 3, 2, .relu = false}, 5);
    check_everywhere(exercise_attention, &(AttentionShape){1, 5, 11, .relu = true}, 5);
}

static void test_attention_of_other_shapes(void **state) {
    check_everywhere(exercise_attention,
                     &(AttentionShape){2, 3, 2, .width = 6, .heads = 3, .messages = true}, 6);
    check_everywhere(exercise_attention,
                     &(AttentionShape){1, 5, 3, .width = 16, .degree = 4, .relu = true}, 5);
    check_everywhere(exercise_attention,
                     &(AttentionShape){1, 5, 16, .width = 32, .degree = 4, .messages = true}, 6);
}

static void test_layer_norm(void **state) {
    check_everywhere(exercise_layer_norm, &(LayerNormShape){3, 32, 0}, 3);
    check_everywhere(exercise_layer_norm, &(LayerNormShape){17, 5, 1}, 3);
}

static void test_pair_scorer(void **state) {
    check_everywhere(exercise_pair_scorer, &(PairScorerShape){2, 2, 11, .listed = 0}, 6);
    check_everywhere(exercise_pair_scorer,
                     &(PairScorerShape){2, 3, 2, .listed = 5, .replaced_feature = 1}, 6);
}

static void test_path_sums(void **state) {
    check_everywhere(exercise_path_sums, &(PathSumsShape){2, 2, 7, .levels = 5}, 1);
}

static void test_path_scorer(void **state) {
    check_everywhere(exercise_path_scorer, &(Ragged){{3, 1, 5}, 0}, 7);
}

static void test_segment_sum(void **state) {
    check_everywhere(exercise_segment_sum,
                     &(SegmentSumShape){{{2, 1, 4}, 0}, .width = 3, .scale = 0.5f}, 1);
}

static void test_log_softmax(void **state) {
    check_everywhere(exercise_log_softmax, &(LogSoftmaxShape){{{1, 4, 17}, 0}, -2, 2, 0}, 1);
    check_everywhere(exercise_log_softmax, &(LogSoftmaxShape){{{2, 5, 17}, 0}, -2, 2, 0.4f}, 1);
}

static void test_elementwise(void **state) {
    ElementwiseShape shape = {.count = 19, .limit = 4};
    check_everywhere(exercise_multiply, &shape, 2);
    check_everywhere(exercise_relu, &shape, 1);
    check_everywhere(exercise_log_sigmoid, &shape, 1);
    check_everywhere(exercise_squared_error, &shape, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_linear),
        cmocka_unit_test(test_attention),
        cmocka_unit_test(test_attention_of_other_shapes),
        cmocka_unit_test(test_layer_norm),
        cmocka_unit_test(test_pair_scorer),
        cmocka_unit_test(test_path_sums),
        cmocka_unit_test(test_path_scorer),
        cmocka_unit_test(test_segment_sum),
        cmocka_unit_test(test_log_softmax),
        cmocka_unit_test(test_elementwise),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
