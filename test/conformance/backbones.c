#include "test/conformance/backbones.h"

#include <stdlib.h>

#include "base/memory.h"
#include "engine/backbone.h"
#include "test/support/testing.h"

enum { NODES = 6, NODE_INPUTS = 3, SHARED = 2, DEEPEST = 12, SEEDS = 3 };

typedef struct {
    ModelConfig config;
    int features;
    uint64_t seed;
    Parameters parameters;
    Backbone backbone;
    float *weights, *direction, *expected;
    char failure[200];
} Case;

static Tensor *random_tensor(Tape *tape, Rng *rng, int rows, int cols) {
    float *values = TAKE(&tape->worker->host, float, rows *cols);
    for (int k = 0; k < rows * cols; k++)
        values[k] = (float)rng_between(rng, -1, 1);
    return tensor_from(tape, rows, cols, values);
}

/* Two graphs: of three nodes each if they are dense, and else of two and four. */
static BackboneInput random_input(Tape *tape, const Case *c, Rng *rng) {
    static const int32_t firsts[] = {0, 2, NODES}, starts[] = {0, 1, 3, 6, 8, 12, 13};
    static const int32_t neighbours[] = {1, 0, 1, 2, 3, 5, 3, 2, 2, 3, 4, 5, 4};
    BackboneInput input = {.nodes = random_tensor(tape, rng, NODES, NODE_INPUTS)};
    input.shared = random_tensor(tape, rng, 2, SHARED);
    const float *edges = random_tensor(tape, rng, COUNT_OF(neighbours), c->features)->data;
    if (c->config.sparse) {
        SparseGraph graph = {NODES, .features = c->features, .starts = starts,
                             .neighbours = neighbours};
        input.sparse = worker_sparse_graph(tape->worker, graph);
        input.sparse.edges = edges;
        input.graphs = worker_segments(tape->worker, 2, firsts);
    } else {
        input.dense = (Graphs){2, NODES / 2, c->features, edges};
        input.graphs = worker_equal_segments(tape->worker, 2, NODES / 2);
    }
    input.flatten = c->config.layers == 5;
    return input;
}

/* The loss at so long a step along the direction. Leaves its gradient, if asked, on the host. */
static double run(Case *c, Worker *worker, double step, float *gradient) {
    WorkerMark mark = worker_mark(worker);
    int size = c->parameters.size;
    float *moved = TAKE(&worker->host, float, size);
    for (int k = 0; k < size; k++)
        moved[k] = c->weights[k] + (float)step * c->direction[k];
    c->parameters.values = UPLOAD(worker, moved, size);
    float *sums = gradient ? parameters_array(&c->parameters, worker) : NULL;
    Tape tape = {.worker = worker, .recording = gradient != NULL};
    Rng rng = {.seed = c->seed, .stream = 1};
    Tensor *y = backbone_apply(&tape, parameters_bind(&c->parameters, &tape, sums), &c->backbone,
                               random_input(&tape, c, &rng));
    Tensor *terms = op_multiply(&tape, y, random_tensor(&tape, &rng, y->rows, y->cols));
    const float *values = tensor_read(&tape, terms);
    double loss = 0;
    for (size_t k = 0; k < tensor_size(terms); k++)
        loss += values[k];
    if (gradient) {
        tape_backward(&tape, terms);
        CALL(worker, download, gradient, sums, (size_t)size * sizeof *gradient);
    }
    Error error;
    assert_ok(worker_check(worker, &error), &error);
    worker_rewind(worker, mark);
    return loss;
}

static float largest_of(const float *values, int count) {
    float largest = 0;
    for (int k = 0; k < count; k++)
        largest = fabsf(values[k]) > largest ? fabsf(values[k]) : largest;
    return largest;
}

static bool matches_plain(Case *c, const float *gradient) {
    float least_scale = 1e-3f * largest_of(c->expected, c->parameters.size);
    for (const Parameter *p = c->parameters.list; p < c->parameters.list + c->parameters.count;
         p++) {
        float scale = fmaxf(least_scale, largest_of(c->expected + p->offset, p->rows * p->cols));
        for (int k = p->offset; k < p->offset + p->rows * p->cols; k++)
            if (!(fabsf(gradient[k] - c->expected[k]) <= 1e-3f * scale)) {
                snprintf(c->failure, sizeof c->failure, "%s has %g, not %g", p->name, gradient[k],
                         c->expected[k]);
                return false;
            }
    }
    return true;
}

static bool matches_differences(Case *c, Worker *worker, const float *gradient) {
    double claimed = 0, measured = 0;
    for (int k = 0; k < c->parameters.size; k++)
        claimed += (double)gradient[k] * c->direction[k];
    for (int power = -7; power >= -15; power -= 2) { /* a long step crosses too many kinks */
        double step = ldexp(1, power);
        measured = (run(c, worker, step, NULL) - run(c, worker, -step, NULL)) / (2 * step);
        if (claimed > 0 && fabs(measured - claimed) <= 3e-3 * claimed)
            return true;
    }
    snprintf(c->failure, sizeof c->failure, "the slope is %g, not %g", claimed, measured);
    return false;
}

/* A random half of the plain gradient, along which the slope stands clear of rounding. */
static void choose_direction(Case *c) {
    double squares = 0;
    Rng rng = {.seed = c->seed, .stream = 2};
    for (int k = 0, bits = 0; k < c->parameters.size; k++, bits >>= 1) {
        bits = k % 16 ? bits : rng_below(&rng, 1 << 16);
        c->direction[k] = bits & 1 ? c->expected[k] : 0;
        squares += (double)c->direction[k] * c->direction[k];
    }
    float scale = (float)(1 / sqrt(squares));
    for (int k = 0; k < c->parameters.size; k++)
        c->direction[k] *= scale;
}

/* Returns the back end that fails, or NULL. */
static const Backend *try_case(Case *c, const Backend *const *backends, int count) {
    Worker *plain = worker_open(&plain_backend, &(Error){0});
    c->parameters = (Parameters){0};
    c->backbone =
        backbone_declare(&c->parameters, &plain->host, c->config, NODE_INPUTS, c->features, SHARED);
    c->weights = c->parameters.values = parameters_array(&c->parameters, plain);
    parameters_randomise(&c->parameters, plain, (Rng){.seed = c->seed});
    c->direction = parameters_array(&c->parameters, plain);
    c->expected = parameters_array(&c->parameters, plain);
    float *gradient = parameters_array(&c->parameters, plain);
    run(c, plain, 0, c->expected);
    choose_direction(c);
    const Backend *failed = matches_differences(c, plain, c->expected) ? NULL : &plain_backend;
    for (int b = 0; !failed && b < count; b++) {
        Worker *worker = worker_open(backends[b], &(Error){0});
        assert_non_null(worker);
        run(c, worker, 0, gradient);
        if (!matches_plain(c, gradient) || !matches_differences(c, worker, gradient))
            failed = backends[b];
        worker_close(worker);
    }
    worker_close(plain);
    return failed;
}

void check_backbone_gradients(const Backend *const *backends, int count, int width) {
    Case *c = NEW(Case, 1);
    for (int layers = 0; layers <= DEEPEST; layers++) {
        int flags = (layers * 11 + width / 16 * 7) % 32; /* the five widths meet all 32 */
        c->config = (ModelConfig){.layers = layers,
                                  .width = width,
                                  .heads = layers % 4 == 3 ? 1 << (layers / 3) : HEADS,
                                  .feed_forward = flags & 1 ? 32 : 0,
                                  .residual = flags & 2,
                                  .norm = flags & 4,
                                  .sparse = flags & 8,
                                  .edge_messages = flags & 16};
        c->features = layers % 2 ? 16 : 5;
        /* Rounding can put one input on the other side of a kink, but not with every seed. */
        const Backend *failed = NULL;
        for (c->seed = 0; c->seed < SEEDS && (c->seed == 0 || failed); c->seed++)
            failed = try_case(c, backends, count);
        if (failed)
            fail_msg("%s, width %d, %d layers, flags %d: %s", failed->name, width, layers, flags,
                     c->failure);
    }
    free(c);
}
