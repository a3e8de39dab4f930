#include "engine/probe.h"

#include "kernels/plain/plain.h"

/* What the scores depend on. */
static Attention on_host(Worker *worker, Attention op) {
    size_t values = (size_t)attention_nodes(&op) * op.width;
    op.source = DOWNLOAD(worker, op.source, values);
    op.target = DOWNLOAD(worker, op.target, values);
    op.edge_weight = DOWNLOAD(worker, op.edge_weight, attention_features(&op) * op.width);
    op.attention = DOWNLOAD(worker, op.attention, op.width);
    SparseGraph *sparse = &op.sparse;
    if (sparse->nodes) {
        sparse->starts = DOWNLOAD(worker, sparse->starts, sparse->nodes + 1);
        sparse->neighbours = DOWNLOAD(worker, sparse->neighbours, sparse->edge_count);
        sparse->edges =
            DOWNLOAD(worker, sparse->edges, (size_t)sparse->edge_count * sparse->features);
    } else {
        size_t pairs = (size_t)op.graphs.count * pair_count(op.graphs.nodes);
        op.graphs.edges = DOWNLOAD(worker, op.graphs.edges, pairs * op.graphs.features);
    }
    return op;
}

static void measure_entropy(LayerView *view, const Attention *op, double *share) {
    double sum = 0;
    int counted = 0;
    for (int i = 0; i < view->nodes; i++) {
        int degree = attention_degree(op, i);
        if (degree < 2)
            continue;
        plain_attention_shares(op, i, share);
        double entropy = 0;
        for (int k = 0; k < degree * op->heads; k++)
            entropy -= share[k] > 0 ? share[k] * log(share[k]) : 0;
        sum += entropy / (op->heads * log(degree));
        counted++;
    }
    view->entropy = counted ? sum / counted : 1;
}

static void list_weights(LayerView *view, const Attention *op, double *share, Arena *arena) {
    size_t edges = attention_edges(op);
    int32_t *starts = TAKE(arena, int32_t, view->nodes + 1);
    int32_t *neighbours = TAKE(arena, int32_t, edges);
    float *weights = TAKE(arena, float, edges * op->heads);
    starts[0] = 0;
    for (int i = 0; i < view->nodes; i++) {
        int degree = attention_degree(op, i);
        starts[i + 1] = starts[i] + degree;
        plain_attention_shares(op, i, share);
        for (int k = 0; k < degree; k++)
            neighbours[starts[i] + k] = attention_edge(op, i, k).from;
        for (int k = 0; k < degree * op->heads; k++)
            weights[(size_t)starts[i] * op->heads + k] = (float)share[k];
    }
    view->starts = starts;
    view->neighbours = neighbours;
    view->weights = weights;
}

static void measure_spread(LayerView *view, const float *x, size_t width, const int32_t *starts) {
    double deviations = 0, squares = 0;
    for (int graph = 0; graph < view->graphs; graph++)
        for (size_t c = 0; c < width; c++) {
            int first = starts[graph], end = starts[graph + 1];
            double mean = 0;
            for (int row = first; row < end; row++)
                mean += x[row * width + c];
            mean /= end - first;
            for (int row = first; row < end; row++) {
                double value = x[row * width + c];
                deviations += (value - mean) * (value - mean);
                squares += value * value;
            }
        }
    view->spread = sqrt(deviations / ((double)view->nodes * (double)width));
    view->size = sqrt(squares / ((double)view->nodes * (double)width));
}

void probe_layer(const Probe *probe, Tape *tape, int layer, const Attention *attention,
                 const Tensor *output, Segments graphs) {
    Worker *worker = tape->worker;
    Error failure;
    if (!worker_check(worker, &failure))
        return; /* the shapes may not fit; whoever runs the pass reports it */
    WorkerMark mark = worker_mark(worker);
    Attention op = on_host(worker, *attention);
    const float *x = tensor_read(tape, output);
    const int32_t *starts = DOWNLOAD(worker, graphs.starts, graphs.count + 1);
    if (worker_check(worker, &failure)) {
        LayerView view = {layer, graphs.count, output->rows, .heads = op.heads};
        double *share = TAKE(&worker->host, double, (size_t)attention_longest(&op) * op.heads);
        measure_entropy(&view, &op, share);
        measure_spread(&view, x, (size_t)output->cols, starts);
        if (probe->wants_weights)
            list_weights(&view, &op, share, &worker->host);
        probe->see(probe->context, &view);
    }
    worker_rewind(worker, mark);
}
