/* All but the segment sum are moves of rows, and a move's gradient is the same move reversed. */
#include "engine/ops.h"

enum { MAX_MOVES = 8 };

typedef struct {
    MoveRows op; /* its pointers are filled in on each run */
    Tensor *from;
    int to_column;
} Move;

typedef struct {
    int count;
    Move moves[MAX_MOVES];
} MoveRecord;

static void moves_backward(Tape *tape, const void *record, float *dy) {
    const MoveRecord *r = record;
    for (const Move *move = r->moves; move < r->moves + r->count; move++) {
        if (!move->from->needs_gradient)
            continue;
        MoveRows back = {.rows = move->op.rows,
                         .width = move->op.width,
                         .accumulate = true,
                         .scale = move->op.scale,
                         .from = dy + move->to_column,
                         .from_stride = move->op.to_stride,
                         .from_rows = move->op.to_rows,
                         .to = gradient_of(tape, move->from),
                         .to_stride = move->op.from_stride,
                         .to_rows = move->op.from_rows};
        CALL(tape->worker, tensor.move_rows, &back);
    }
}

static Tensor *run_moves(Tape *tape, int rows, int cols, MoveRecord *r) {
    Tensor *y = tensor_new(tape, rows, cols);
    bool wanted = false;
    for (int i = 0; i < r->count; i++) {
        Move *move = &r->moves[i];
        move->op.from = move->from->data;
        move->op.width = move->op.from_stride = move->from->cols;
        move->op.to = y->data + move->to_column;
        move->op.to_stride = cols;
        CALL(tape->worker, tensor.move_rows, &move->op);
        wanted = wanted || tape_wants(tape, 1, &move->from);
    }
    if (wanted)
        tape_record(tape, y, moves_backward, r,
                    offsetof(MoveRecord, moves) + r->count * sizeof(Move));
    return y;
}

static bool parts_fit(Tape *tape, int rows, int count, const Rows *parts) {
    if (count > MAX_MOVES)
        return shape_fail(tape, "concatenate", "there are %d parts, but at most %d fit", count,
                          MAX_MOVES);
    for (int i = 0; i < count; i++)
        if (!parts[i].rows && parts[i].tensor->rows != rows)
            return shape_fail(tape, "concatenate", "part %d has %d rows, but must have %d", i,
                              parts[i].tensor->rows, rows);
    return true;
}

Tensor *op_concatenate(Tape *tape, int rows, int part_count, const Rows *parts) {
    MoveRecord r; /* not zeroed: it is large, and most calls are small */
    r.count = part_count;
    int cols = 0;
    for (int i = 0; i < part_count; cols += parts[i++].tensor->cols)
        if (i < MAX_MOVES)
            r.moves[i] = (Move){
                {.rows = rows, .scale = 1, .from_rows = parts[i].rows}, parts[i].tensor, cols};
    if (!parts_fit(tape, rows, part_count, parts))
        return tensor_zeros(tape, rows, cols);
    return run_moves(tape, rows, cols, &r);
}

Tensor *op_gather(Tape *tape, Tensor *x, int count, const int32_t *rows) {
    return op_concatenate(tape, count, 1, &(Rows){x, rows});
}

static void add_backward(Tape *tape, const void *record, float *dy) {
    Tensor *const *terms = record;
    if (terms[1]->needs_gradient)
        gradient_add(tape, terms[1], dy);
    if (terms[0]->needs_gradient)
        gradient_hand_on(tape, terms[0], dy);
}

static void add_into(Tape *tape, const Tensor *base, const Tensor *x, Tensor *y) {
    MoveRows op = {x->rows,         x->cols,       .scale = 1,
                   .from = x->data, .to = y->data, .base = base->data};
    op.from_stride = op.to_stride = x->cols;
    CALL(tape->worker, tensor.move_rows, &op);
}

/* Every residual connection is one of these, so it takes one pass each way. */
static Tensor *add_alike(Tape *tape, Tensor *base, Tensor *x) {
    Tensor *y = tensor_new(tape, x->rows, x->cols), *terms[] = {base, x};
    add_into(tape, base, x, y);
    if (tape_wants(tape, 2, terms))
        tape_record(tape, y, add_backward, terms, sizeof terms);
    return y;
}

void op_add_in_place(Tape *tape, Tensor *base, const Tensor *x) {
    if (tape->recording)
        shape_fail(tape, "add_in_place", "the tape is recording");
    else if (shape_is(tape, "add_in_place", "x", x, base->rows, base->cols))
        add_into(tape, base, x, base);
}

Tensor *op_add(Tape *tape, Tensor *base, Tensor *x, const int32_t *rows) {
    if (!shape_is(tape, "add", "x", x, rows ? x->rows : base->rows, base->cols))
        return tensor_zeros(tape, base->rows, base->cols);
    if (!rows)
        return add_alike(tape, base, x);
    Move copy = {.op = {.rows = base->rows, .scale = 1}, .from = base};
    Move add = {.op = {.rows = x->rows, .scale = 1, .accumulate = true, .to_rows = rows},
                .from = x};
    return run_moves(tape, base->rows, base->cols, &(MoveRecord){2, {copy, add}});
}

Tensor *op_scale(Tape *tape, Tensor *x, float scale) {
    Move move = {.op = {.rows = x->rows, .scale = scale}, .from = x};
    MoveRecord record = {.count = 1};
    record.moves[0] = move;
    return run_moves(tape, x->rows, x->cols, &record);
}

typedef struct {
    SegmentSum op;
    Tensor *x;
} SumRecord;

static void segment_sum_backward(Tape *tape, const void *record, float *dy) {
    const SumRecord *r = record;
    CALL(tape->worker, tensor.segment_sum_backward, &r->op, dy, gradient_of(tape, r->x));
}

Tensor *op_segment_sum(Tape *tape, Tensor *x, Segments segments, float scale) {
    if (!segments_cover(tape, "segment_sum", segments, x->rows))
        return tensor_zeros(tape, segments.count, x->cols);
    Tensor *y = tensor_new(tape, segments.count, x->cols);
    SumRecord r = {{x->rows, x->cols, segments, scale, x->data, y->data}, x};
    CALL(tape->worker, tensor.segment_sum, &r.op);
    if (tape_wants(tape, 1, &x))
        tape_record(tape, y, segment_sum_backward, &r, sizeof r);
    return y;
}

Tensor *op_segment_mean(Tape *tape, Tensor *x, Segments segments) {
    if (segments_are_equal(segments))
        return op_segment_sum(tape, x, segments, 1 / (float)segments.longest);
    const int32_t *starts = DOWNLOAD(tape->worker, segments.starts, segments.count + 1);
    float *shares = TAKE(&tape->worker->host, float, (size_t)segments.count * x->cols);
    for (int s = 0; s < segments.count; s++)
        for (int c = 0; c < x->cols; c++)
            shares[(size_t)s * x->cols + c] = 1 / (float)(starts[s + 1] - starts[s]);
    Tensor *sums = op_segment_sum(tape, x, segments, 1);
    return op_multiply(tape, sums, tensor_from(tape, segments.count, x->cols, shares));
}

/* Repeating and summing are each other's gradient. */
static void segment_repeat_backward(Tape *tape, const void *record, float *dy) {
    const SumRecord *r = record;
    SegmentSum sum = r->op;
    sum.x = dy;
    sum.y = TAKE(&tape->worker->device, float, tensor_size(r->x));
    CALL(tape->worker, tensor.segment_sum, &sum);
    gradient_add(tape, r->x, sum.y);
}

Tensor *op_segment_repeat(Tape *tape, Tensor *x, Segments segments) {
    Tensor *y = tensor_zeros(tape, segments.rows, x->cols);
    if (!shape_is(tape, "segment_repeat", "x", x, segments.count, x->cols))
        return y;
    SumRecord r = {{.rows = y->rows, .width = y->cols, .segments = segments, .scale = 1}, x};
    CALL(tape->worker, tensor.segment_sum_backward, &r.op, x->data, y->data);
    if (tape_wants(tape, 1, &x))
        tape_record(tape, y, segment_repeat_backward, &r, sizeof r);
    return y;
}
