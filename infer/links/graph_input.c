/* The states of a pass, as the backbone takes them. */
#include "infer/links/link_pass.h"

static SparseGraph join_graphs(const LinkPass *pass) {
    Worker *worker = pass->tape->worker;
    SparseGraph all = {.nodes = pass->first_stop[pass->count], .features = LINK_EDGE_FEATURES};
    for (int i = 0; i < pass->count; i++)
        all.edge_count += pass->states[i].graph->edges;
    int32_t *starts = TAKE_ZEROS(&worker->host, int32_t, all.nodes + 1);
    int32_t *neighbours = TAKE(&worker->host, int32_t, all.edge_count);
    float *edges = TAKE(&worker->device, float, (size_t)all.edge_count *LINK_EDGE_FEATURES);
    for (int i = 0, first = 0; i < pass->count; first += pass->states[i++].graph->edges) {
        const LinkGraph *graph = pass->states[i].graph;
        for (int stop = 1; stop <= graph->stops; stop++)
            starts[pass->first_stop[i] + stop] = first + graph->starts[stop];
        for (int edge = 0; edge < graph->edges; edge++)
            neighbours[first + edge] = pass->first_stop[i] + graph->neighbours[edge];
        if (edges)
            CALL(worker, upload, edges + (size_t)first * LINK_EDGE_FEATURES, pass->states[i].edges,
                 (size_t)graph->edges * LINK_EDGE_FEATURES * sizeof *edges);
    }
    all.starts = starts;
    all.neighbours = neighbours;
    all = worker_sparse_graph(worker, all);
    all.edges = edges;
    return all;
}

BackboneInput link_pass_graphs(const LinkPass *pass) {
    Worker *worker = pass->tape->worker;
    BackboneInput input = {
        .nodes = tensor_new(pass->tape, pass->first_stop[pass->count], LINK_NODE_FEATURES),
        .graphs = worker_segments(worker, pass->count, pass->first_stop)};
    for (int i = 0; input.nodes->data && i < pass->count; i++)
        CALL(worker, upload, input.nodes->data + (size_t)pass->first_stop[i] * LINK_NODE_FEATURES,
             pass->states[i].nodes,
             (size_t)pass->states[i].graph->stops * LINK_NODE_FEATURES * sizeof(float));
    input.sparse = join_graphs(pass);
    return input;
}
