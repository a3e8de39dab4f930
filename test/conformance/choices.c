/* Log-softmax and sampling. */
#include <math.h>

#include "test/conformance/exercises.h"
#include "test/conformance/suite.h"

/* About this share of the rows, but never a whole segment. */
static bool *draw_masked(Rig *rig, Segments segments, float share) {
    const int32_t *starts = rig_before(rig, segments.starts);
    bool *masked = TAKE(&rig->host, bool, starts[segments.count]);
    for (int s = 0; s < segments.count; s++) {
        int spared = starts[s] + rng_below(&rig->rng, starts[s + 1] - starts[s]);
        for (int row = starts[s]; row < starts[s + 1]; row++)
            masked[row] = row != spared && rng_uniform(&rig->rng) < share;
    }
    return masked;
}

void exercise_log_softmax(Rig *rig, const void *given) {
    const LogSoftmaxShape *shape = given;
    LogSoftmax op = {0};
    op.segments = make_segments(rig, &shape->segments, &op.rows);
    const bool *masked = draw_masked(rig, op.segments, shape->masked);
    float *x = draw_floats(rig, op.rows, BETWEEN(shape->low, shape->high));
    uint8_t *mask = TAKE(&rig->host, uint8_t, op.rows);
    for (int row = 0; row < op.rows; row++) {
        mask[row] = !masked[row];
        if (masked[row])
            x[row] += 1000; /* would swamp the rest if it took part */
    }
    op.mask = shape->masked > 0 ? UPLOAD(rig, mask, op.rows) : NULL;
    op.x = UPLOAD(rig, x, op.rows);
    op.y = rig_output(rig, "y", op.rows);
    float *dy = rig_upstream_except(rig, op.y, masked, NAN), *dx = rig_gradient(rig, "dx", op.x);
    RUN(rig, tensor.log_softmax, &op);
    RUN(rig, tensor.log_softmax_backward, &op, dy, dx);
}

void test_log_softmax(void **state) {
    static const LogSoftmaxShape shapes[] = {
        {{{1}, 0}, -3, 3, .masked = 0},
        {{{2}, 40}, -3, 3, .masked = 0.3f},
        {{{1, 2, 3, 4, 5, 15, 16, 17, 33, 127, LARGE}, 1}, -3, 3, .masked = 0},
        {{{1, 2, 3, 4, 5, 15, 16, 17, 33, 127, LARGE}, 1}, -3, 3, .masked = 0.5f},
        {{{210, 33, 1025}, 1}, -3, 3, .masked = 0.99f},
        {{{15, 127, 2}, 1}, -300, 300, .masked = 0.2f},
        {{{15, 127, 2}, 1}, 195, 200, .masked = 0},
        {{{15, 127, 2}, 1}, -200, -195, .masked = 0.2f},
        {{{3, 33670, 1, 8128}, 0}, -8, 8, .masked = 0.1f},
    };
    COMPARE_WITH_TWIN(state, exercise_log_softmax, shapes);
}

typedef struct {
    Ragged segments;
    bool greedy;
    float masked;
} SampleShape;

/* Whether rounding the running sum could not change the row that this generator chooses. */
static bool draws_clearly(const float *log_probability, int rows, Rng rng) {
    double total = 0, running = 0, threshold = rng_uniform(&rng);
    for (int row = 0; row < rows; row++)
        total += exp((double)log_probability[row]);
    for (int row = 0; row < rows; row++) {
        running += exp((double)log_probability[row]) / total;
        if (fabs(running - threshold) < 1e-4)
            return false;
    }
    return true;
}

static const Rng *make_rngs(Rig *rig, Segments segments, const float *log_probability) {
    const int32_t *starts = rig_before(rig, segments.starts);
    Rng *rngs = TAKE(&rig->host, Rng, segments.count);
    for (int s = 0; s < segments.count; s++) {
        rngs[s] = (Rng){scramble(s), scramble(~s), s % 2 ? scramble(s) >> 8 : (uint64_t)s / 2};
        while (!draws_clearly(log_probability + starts[s], starts[s + 1] - starts[s], rngs[s]))
            rngs[s].position++;
    }
    return UPLOAD(rig, rngs, segments.count);
}

static void exercise_sample(Rig *rig, const void *given) {
    const SampleShape *shape = given;
    Sample op = {0};
    op.segments = make_segments(rig, &shape->segments, &op.rows);
    const bool *masked = draw_masked(rig, op.segments, shape->masked);
    /* The coarse grid makes ties, and rare peaks give long segments rows wide enough to hit. */
    float *log_probability = draw_floats(rig, op.rows, (Distribution){-10, -7, 0.25f, 0});
    for (int row = 0; row < op.rows; row++)
        log_probability[row] += masked[row] ? -INFINITY : row % 401 == 400 ? 6 : 0;
    op.log_probability = UPLOAD(rig, log_probability, op.rows);
    op.rngs = shape->greedy ? NULL : make_rngs(rig, op.segments, log_probability);
    op.chosen = rig_buffer(rig, "chosen", ROLE_EXACT, NULL, op.segments.count * sizeof(int32_t));
    RUN(rig, tensor.sample, &op);

    const int32_t *chosen = rig_download(rig, op.chosen);
    for (int s = 0; s < op.segments.count; s++) {
        assert_in_range(chosen[s], 0, op.rows - 1);
        assert_false(masked[chosen[s]]);
    }
}

void test_sample(void **state) {
    static const SampleShape shapes[] = {
        {{{1}, 0}, .greedy = false},
        {{{2}, 63}, .masked = 0.2f},
        {{{1, 2, 3, 4, 5, 15, 16, 17, 33, 127, LARGE}, 3}, .greedy = false},
        {{{1, 2, 3, 4, 5, 15, 16, 17, 33, 127, LARGE}, 3}, .masked = 0.6f},
        {{{1, 2, 3, 4, 5, 15, 16, 17, 33, 127, LARGE}, 1}, .greedy = true, .masked = 0.6f},
        {{{210, 1025}, 3}, .masked = 1},
        {{{210, 1025}, 1}, .greedy = true, .masked = 1},
        {{{33670, 1, 8128}, 1}, .masked = 0.1f},
        {{{33670, 1, 8128}, 0}, .greedy = true},
    };
    COMPARE_WITH_TWIN(state, exercise_sample, shapes);
}

/* Any row will do, so there is nothing to compare. Here `masked` is the share of NaNs. */
static void exercise_sample_from_nans(Rig *rig, const void *given) {
    const SampleShape *shape = given;
    Sample op = {0};
    op.segments = make_segments(rig, &shape->segments, &op.rows);
    float *log_probability = draw_floats(rig, op.rows, BETWEEN(-5, -1));
    op.rngs = shape->greedy ? NULL : make_rngs(rig, op.segments, log_probability);
    for (int row = 0; row < op.rows; row++)
        if (rng_uniform(&rig->rng) < shape->masked)
            log_probability[row] = NAN;
    op.log_probability = UPLOAD(rig, log_probability, op.rows);
    op.chosen = rig_scratch(rig, op.segments.count * sizeof(int32_t));
    RUN(rig, tensor.sample, &op);

    const int32_t *chosen = rig_download(rig, op.chosen);
    const int32_t *starts = rig_before(rig, op.segments.starts);
    for (int s = 0; s < op.segments.count; s++)
        assert_in_range(chosen[s], starts[s], starts[s + 1] - 1);
}

void test_sample_from_nans(void **state) {
    static const SampleShape shapes[] = {
        {{{1, 2, 15, 33, LARGE}, 1}, .greedy = false, .masked = 1},
        {{{1, 2, 15, 33, LARGE}, 1}, .greedy = false, .masked = 0.2f},
        {{{1, 2, 15, 33, LARGE}, 1}, .greedy = true, .masked = 1},
        {{{1, 2, 15, 33, LARGE}, 1}, .greedy = true, .masked = 0.2f},
    };
    COMPARE_WITH_TWIN(state, exercise_sample_from_nans, shapes);
}
