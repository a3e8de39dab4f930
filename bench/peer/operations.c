#include "bench/peer/operations.h"

#include "base/memory.h"
#include "engine/adam.h"
#include "engine/backbone.h"

enum { GRAPHS = 2, NODES = 13, ROWS = GRAPHS * NODES, MOST_EDGES = 6, NODE_INPUTS = 7, SHARED = 2 };

typedef struct {
    Tape tape;
    Rng rng;
    Checkpoint *record;
    Parameters parameters; /* whatever gets a gradient */
    float *gradient;
    ModelConfig config;
    int features;
} Trial;

static Tensor *constant(Trial *trial, const char *name, int rows, int cols) {
    float *values = TAKE(&trial->tape.worker->host, float, rows *cols);
    for (int k = 0; k < rows * cols; k++)
        values[k] = (float)rng_between(&trial->rng, -1, 1);
    checkpoint_put(trial->record, "", name, rows, cols, values);
    return tensor_from(&trial->tape, rows, cols, values);
}

static void declare(Trial *trial, const char *name, int rows, int cols) {
    parameter_add(&trial->parameters, "input", name, rows, cols, 1);
}

/* Nothing starts as a constant, or a weight that was left out would go unnoticed. */
static Tensor *draw_weights(Trial *trial) {
    Parameters *all = &trial->parameters;
    Worker *worker = trial->tape.worker;
    for (Parameter *p = all->list; p < all->list + all->count; p++)
        p->init_bound = p->init_bound > 0 ? p->init_bound : 0.3f;
    all->values = parameters_array(all, worker);
    trial->gradient = parameters_array(all, worker);
    parameters_randomise(all, worker, rng_fork(trial->rng, 1));
    parameters_store(all, worker, all->values, "", trial->record);
    return parameters_bind(all, &trial->tape, trial->gradient);
}

static SparseGraph draw_graph(Trial *trial) {
    int32_t starts[ROWS + 1] = {0}, neighbours[ROWS * MOST_EDGES];
    float ends[ROWS * MOST_EDGES][2];
    for (int node = 0; node < ROWS; node++) {
        starts[node + 1] = starts[node] + 1 + rng_below(&trial->rng, MOST_EDGES);
        for (int edge = starts[node]; edge < starts[node + 1]; edge++) {
            neighbours[edge] = node - node % NODES + rng_below(&trial->rng, NODES);
            ends[edge][0] = (float)neighbours[edge];
            ends[edge][1] = (float)node;
        }
    }
    checkpoint_put(trial->record, "", "ends", starts[ROWS], 2, *ends);
    SparseGraph graph = {ROWS, .features = trial->features, .starts = starts,
                         .neighbours = neighbours};
    graph = worker_sparse_graph(trial->tape.worker, graph);
    graph.edges = constant(trial, "edges", graph.edge_count, graph.features)->data;
    return graph;
}

static Tensor *layer_norm(Trial *trial) {
    declare(trial, "x", ROWS, trial->config.width);
    declare(trial, "gain", 1, trial->config.width);
    declare(trial, "bias", 1, trial->config.width);
    Tensor *w = draw_weights(trial);
    return op_layer_norm(&trial->tape, &w[0], &w[1], &w[2]);
}

static Tensor *multiply(Trial *trial) {
    declare(trial, "a", ROWS, trial->config.width);
    declare(trial, "b", ROWS, trial->config.width);
    Tensor *w = draw_weights(trial);
    return op_multiply(&trial->tape, &w[0], &w[1]);
}

static Tensor *sparse_attention(Trial *trial) {
    ModelConfig config = trial->config;
    declare(trial, "source", ROWS, config.width);
    declare(trial, "target", ROWS, config.width);
    declare(trial, "edge_weight", trial->features, config.width);
    declare(trial, "attention", 1, config.width);
    declare(trial, "bias", 1, config.width);
    if (config.edge_messages)
        declare(trial, "message_weight", trial->features, config.width);
    Tensor *w = draw_weights(trial);
    AttentionInput input = {&w[0], &w[1], &w[2], &w[3], &w[4], .heads = config.heads};
    input.message_weight = config.edge_messages ? &w[5] : NULL;
    return op_sparse_attention(&trial->tape, draw_graph(trial), input);
}

/* Its output is the weights after a step for each row of "steps". */
static Tensor *adamw(Trial *trial) {
    enum { STEPS = 3 };
    declare(trial, "x", 1, trial->config.width);
    Tensor *x = draw_weights(trial), *steps = constant(trial, "steps", STEPS, x->cols);
    Adam adam = adam_new(&trial->parameters, trial->tape.worker, 0.25f, 0.5f, 1);
    adam.decoupled = true;
    for (int step = 0; step < STEPS; step++)
        adam_step(&adam, &trial->parameters, trial->tape.worker, steps->data + step * x->cols,
                  step + 1);
    return tensor_view(&trial->tape, 1, x->cols, x->data);
}

static Tensor *backbone(Trial *trial) {
    Worker *worker = trial->tape.worker;
    Backbone layers = backbone_declare(&trial->parameters, &worker->host, trial->config,
                                       NODE_INPUTS, trial->features, SHARED);
    Tensor *weights = draw_weights(trial);
    BackboneInput input = {.graphs = worker_equal_segments(worker, GRAPHS, NODES)};
    input.nodes = constant(trial, "nodes", ROWS, NODE_INPUTS);
    input.shared = constant(trial, "shared", GRAPHS, SHARED);
    if (trial->config.sparse)
        input.sparse = draw_graph(trial);
    else
        input.dense =
            (Graphs){GRAPHS, NODES, trial->features,
                     constant(trial, "pairs", GRAPHS * pair_count(NODES), trial->features)->data};
    return backbone_apply(&trial->tape, weights, &layers, input);
}

#define NAMED(function) #function, function

static const struct {
    const char *name;
    Tensor *(*run)(Trial *trial);
    ModelConfig config;
    int features;
} TRIALS[OPERATION_TRIALS] = {
    {NAMED(layer_norm), {.width = 32}, 0},
    {NAMED(layer_norm), {.width = 21}, 0},
    {NAMED(multiply), {.width = 21}, 0},
    {NAMED(adamw), {.width = 48}, 0},
    {NAMED(sparse_attention), {.width = 32, .heads = 4, .edge_messages = true}, 16},
    {NAMED(sparse_attention), {.width = 64, .heads = 4}, 5},
    {NAMED(sparse_attention), {.width = 30, .heads = 3, .edge_messages = true}, 20},
    {NAMED(backbone),
     {3, 32, 4, 64, .residual = true, .norm = true, .sparse = true, .edge_messages = true},
     16},
    {NAMED(backbone), {12, 48, 4, .residual = true, .norm = true, .sparse = true}, 5},
    {NAMED(backbone), {4, 64, 4, .residual = true}, 11},
    {NAMED(backbone), {2, 128, 8, 40, .norm = true, .edge_messages = true}, 11},
    {NAMED(backbone), {0, 16, 4, .norm = true}, 1},
};

bool run_operation_trial(const Backend *backend, int index, Checkpoint *record, Error *error) {
    Worker *worker = worker_open(backend, error);
    if (!worker)
        return false;
    Trial trial = {.tape = {.worker = worker, .recording = true},
                   .rng = {.seed = (uint64_t)index},
                   .record = record,
                   .config = TRIALS[index].config,
                   .features = TRIALS[index].features};
    checkpoint_put_note(record, "trial",
                        json_pack("{s:s, s:o}", "name", TRIALS[index].name, "config",
                                  model_config_to_json(trial.config)));
    Tensor *y = TRIALS[index].run(&trial);
    checkpoint_put(record, "", "y", y->rows, y->cols, tensor_read(&trial.tape, y));
    if (y->needs_gradient) {
        tape_backward(&trial.tape,
                      op_dot(&trial.tape, y, constant(&trial, "dy", y->rows, y->cols)));
        parameters_store(&trial.parameters, worker, trial.gradient, "gradient.", record);
    }
    bool ok = worker_check(worker, error);
    worker_close(worker);
    return ok;
}
