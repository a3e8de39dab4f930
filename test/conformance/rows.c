/* Moving memory, moving rows and summing them. */
#include "test/conformance/exercises.h"
#include "test/conformance/suite.h"

static void exercise_memory(Rig *rig, const void *given) {
    size_t bytes = *(const size_t *)given;
    const float *values = draw_floats(rig, bytes, BETWEEN(1, 2));
    char *memory = rig_buffer(rig, "memory", ROLE_EXACT, values, 3 * bytes);
    assert_int_equal((uintptr_t)memory % ALIGNMENT, 0);
    rig->backend->range_begin(rig->queue, "outer");
    rig->backend->range_begin(rig->queue, "inner");
    RUN(rig, zero, memory, bytes);
    rig->backend->range_end(rig->queue);
    RUN(rig, upload, memory + 2 * bytes, values, bytes);
    rig->backend->range_end(rig->queue);
}

void test_memory(void **state) {
    static const size_t sizes[] = {1, 7, 64, 100001};
    COMPARE_WITH_TWIN(state, exercise_memory, sizes);
}

typedef struct {
    int pool;           /* rows to choose among through an index list; 0 for no list */
    int stride, offset; /* in floats */
} Side;

typedef struct {
    int rows, width;
    bool accumulate;
    float scale;
    Side from, to;
    int base; /* 1 or 0 */
} MoveRowsShape;

static size_t side_floats(const MoveRowsShape *shape, Side side) {
    return side.offset + (size_t)((side.pool ? side.pool : shape->rows) - 1) * side.stride +
           shape->width;
}

static const int32_t *side_rows(Rig *rig, int count, Side side, bool may_repeat) {
    if (!side.pool)
        return NULL;
    const int32_t *rows =
        may_repeat ? draw_indices(rig, count, side.pool) : draw_permutation(rig, side.pool);
    return UPLOAD(rig, rows, count);
}

static void exercise_move_rows(Rig *rig, const void *given) {
    const MoveRowsShape *shape = given;
    MoveRows op = {shape->rows,
                   shape->width,
                   shape->accumulate,
                   shape->scale,
                   .from_stride = shape->from.stride,
                   .to_stride = shape->to.stride};
    size_t to_floats = side_floats(shape, shape->to);
    const float *old = op.accumulate ? draw_floats(rig, to_floats, BETWEEN(1, 2)) : NULL;
    float *to = rig_buffer(rig, "to", ROLE_FLOATS, old, to_floats * sizeof(float));
    op.to = to + shape->to.offset;
    op.from = rig_input(rig, side_floats(shape, shape->from), BETWEEN(-1, 1)) + shape->from.offset;
    if (shape->base)
        op.base = rig_input(rig, to_floats, BETWEEN(-1, 1)) + shape->to.offset;
    op.from_rows = side_rows(rig, op.rows, shape->from, true);
    op.to_rows = side_rows(rig, op.rows, shape->to, op.accumulate);
    RUN(rig, tensor.move_rows, &op);
}

/* Copying, accumulating and adding to a base, with and without an index list on each side. */
static void compare_every_form(void **state, int rows, int width, int gap, int offset) {
    MoveRowsShape shapes[12];
    for (int form = 0; form < COUNT_OF(shapes); form++) {
        bool gather = form & 1, scatter = form & 2, accumulate = form & 4;
        int few = rows / 3 + 1, many = rows + 3;
        shapes[form] = (MoveRowsShape){
            rows,
            width,
            accumulate,
            .scale = gap ? -0.75f : 1,
            .from = {gather ? few : 0, width + gap, offset},
            .to = {scatter ? (accumulate ? few : many) : 0, width + 2 * gap, 3 * offset},
            .base = form & 8};
    }
    COMPARE_WITH_TWIN(state, exercise_move_rows, shapes);
}

void test_move_rows(void **state) {
    compare_every_form(state, 1, 1, 0, 0);
    compare_every_form(state, LARGE, 1, 0, 0);
    compare_every_form(state, 33, 1, 1, 1);
    compare_every_form(state, 127, 2, 3, 1);
    compare_every_form(state, 15, 10, 97, 64);
    compare_every_form(state, 33, 64, 0, 0);
    compare_every_form(state, 20, 64, 70, 5);
    compare_every_form(state, 2, 4099, 0, 1);
    static const MoveRowsShape shapes[] = {
        {1, 70001, true, 0.5f, .from = {0, 70001, 0}, .to = {0, 70001, 0}},
        {3000, 1, true, 1, .from = {0, 1, 0}, .to = {2, 1, 0}}, /* a crowd into two rows */
        {33, 12, false, 1, .from = {1, 12, 0}, .to = {0, 204, 192}},
    };
    COMPARE_WITH_TWIN(state, exercise_move_rows, shapes);
}

void exercise_segment_sum(Rig *rig, const void *given) {
    const SegmentSumShape *shape = given;
    SegmentSum op = {.width = shape->width, .scale = shape->scale};
    op.segments = make_segments(rig, &shape->segments, &op.rows);
    op.x = rig_input(rig, op.rows * op.width, BETWEEN(-0.75f, 1));
    op.y = rig_output(rig, "y", op.segments.count * op.width);
    float *dy = rig_upstream(rig, op.y), *dx = rig_gradient(rig, "dx", op.x);
    RUN(rig, tensor.segment_sum, &op);
    RUN(rig, tensor.segment_sum_backward, &op, dy, dx);
}

void test_segment_sum(void **state) {
    static const SegmentSumShape shapes[] = {
        {{{1}, 0}, .width = 1, .scale = 1},
        {{{1, 2, 3, 4, 5, 15, 33, 127}, 4}, .width = 1, .scale = -1},
        {{{1, 30011, 2}, 0}, .width = 1, .scale = 1},
        {{{20}, 4}, .width = 64, .scale = 0.05f},
        {{{LARGE, 1, 33}, 0}, .width = 64, .scale = 1},
        {{{7, 1, 15}, 1}, .width = 10, .scale = 2},
        {{{3, 2}, 0}, .width = 301, .scale = 1},
    };
    COMPARE_WITH_TWIN(state, exercise_segment_sum, shapes);
}
