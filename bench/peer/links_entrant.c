/* The built-in policy in the race. bench/peer/links_work.py defines its work. */
#include "bench/peer/race.h"
#include "infer/links/link_pass.h"

enum { SHARD = 4 };

static void prepare(const Scene *scene, Tape *tape, Piece *piece) {
    Arena *host = &scene->worker->host;
    LinkState *states = TAKE(host, LinkState, piece->count);
    int32_t chosen[SHARD + 1] = {0};
    for (int i = 0; i < piece->count; i++) {
        const LinkGraph *graph = &scene->cities.link_graphs[piece->first + i];
        states[i] = observe_links(graph, scene->episodes[piece->first + i].network, host);
        chosen[i + 1] = chosen[i] + graph->start_count;
    }
    piece->inputs = states;
    piece->chosen = UPLOAD(scene->worker, chosen, piece->count);
}

static Tensor *weigh_starts(const Policy *policy, const Piece *piece, Tape *tape) {
    LinkPass pass = {tape, policy, piece->gradient, .count = piece->count, .states = piece->inputs};
    link_pass_run(&pass);
    return pass.starts;
}

static void store_city(const LinkState *state, int city, Tape *tape, Checkpoint *record) {
    const LinkGraph *graph = state->graph;
    float(*ends)[2] = arena_take(&tape->worker->host, graph->edges * sizeof *ends);
    for (int stop = 0; stop < graph->stops; stop++)
        for (int edge = graph->starts[stop]; edge < graph->starts[stop + 1]; edge++) {
            ends[edge][0] = (float)graph->neighbours[edge];
            ends[edge][1] = (float)stop;
        }
    float *start_edges = TAKE(&tape->worker->host, float, graph->start_count);
    for (int k = 0; k < graph->start_count; k++)
        start_edges[k] = (float)link_edge(graph, graph->start_links[k]);
    piece_put(record, "nodes", city, graph->stops, LINK_NODE_FEATURES, state->nodes);
    piece_put(record, "edges", city, graph->edges, LINK_EDGE_FEATURES, state->edges);
    piece_put(record, "ends", city, graph->edges, 2, *ends);
    piece_put(record, "start_edges", city, graph->start_count, 1, start_edges);
}

static void store(const Piece *piece, Tape *tape, Checkpoint *record) {
    for (int i = 0; i < piece->count; i++)
        store_city((const LinkState *)piece->inputs + i, piece->first + i, tape, record);
}

const Entrant links_entrant = {&links_model, SHARD, prepare, weigh_starts, store};
