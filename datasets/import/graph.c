#include "datasets/import/graph.h"

#include <math.h>

int arcs_by_length(const void *left, const void *right) {
    const Arc *a = left, *b = right;
    return a->length != b->length ? ORDER(a->length, b->length)
           : a->from != b->from   ? ORDER(a->from, b->from)
                                  : ORDER(a->to, b->to);
}

Graph graph_new(int nodes, const Arcs *arcs) {
    Graph graph = {nodes, NEW(int, nodes + 2), NEW(Arc, arcs->count)};
    for (int i = 0; i < arcs->count; i++)
        graph.first[arcs->items[i].from + 2]++;
    for (int node = 0; node < nodes; node++)
        graph.first[node + 2] += graph.first[node + 1];
    for (int i = 0; i < arcs->count; i++)
        graph.arcs[graph.first[arcs->items[i].from + 1]++] = arcs->items[i];
    return graph;
}

Graph graph_of_links(const City *city) {
    Arcs arcs = {0};
    for (int from = 0; from < city->stops; from++)
        for (int to = 0; to < city->stops; to++)
            if (city->link[city_at(city, from, to)] != NO_WAY)
                APPEND(arcs, (Arc){from, to, to_minutes(city->link[city_at(city, from, to)])});
    Graph graph = graph_new(city->stops, &arcs);
    free(arcs.items);
    return graph;
}

void graph_free(Graph *graph) {
    free(graph->first);
    free(graph->arcs);
    *graph = (Graph){0};
}

Dijkstra dijkstra_new(const Graph *graph) {
    Dijkstra search = {.graph = graph, .length = NEW(double, graph->nodes)};
    for (int node = 0; node < graph->nodes; node++)
        search.length[node] = INFINITY;
    return search;
}

void dijkstra_free(Dijkstra *search) {
    free(search->length);
    free(search->reached.items);
    free(search->heap.items);
}

static void offer(Dijkstra *search, int node, double length) {
    if (length >= search->length[node])
        return;
    if (isinf(search->length[node]))
        APPEND(search->reached, node);
    search->length[node] = length;
    APPEND(search->heap, (HeapEntry){0});
    HeapEntry *heap = search->heap.items;
    int hole = search->heap.count - 1;
    for (; hole > 0 && heap[(hole - 1) / 2].length > length; hole = (hole - 1) / 2)
        heap[hole] = heap[(hole - 1) / 2];
    heap[hole] = (HeapEntry){length, node};
}

static HeapEntry take_nearest(Dijkstra *search) {
    HeapEntry *heap = search->heap.items, nearest = heap[0], last = heap[--search->heap.count];
    int hole = 0;
    for (int child = 1; child < search->heap.count; hole = child, child = 2 * child + 1) {
        /* Just past the end, `last` is still there to compare with. */
        child += heap[child + 1].length < heap[child].length;
        if (heap[child].length >= last.length)
            break;
        heap[hole] = heap[child];
    }
    heap[hole] = last;
    return nearest;
}

void dijkstra_begin(Dijkstra *search, int origin) {
    while (search->reached.count > 0)
        search->length[search->reached.items[--search->reached.count]] = INFINITY;
    search->heap.count = 0;
    search->settled = 0;
    offer(search, origin, 0);
}

int dijkstra_next(Dijkstra *search) {
    const Graph *graph = search->graph;
    while (search->heap.count > 0) {
        HeapEntry next = take_nearest(search);
        if (next.length > search->length[next.node])
            continue;
        for (int i = graph->first[next.node]; i < graph->first[next.node + 1]; i++)
            offer(search, graph->arcs[i].to, next.length + graph->arcs[i].length);
        search->settled = next.length;
        return next.node;
    }
    return -1;
}

double dijkstra_reach(Dijkstra *search, int node, double longest) {
    while (search->length[node] > search->settled && search->settled <= longest &&
           dijkstra_next(search) >= 0) {
    }
    return search->length[node] <= longest ? search->length[node] : INFINITY;
}

double dijkstra_between(Dijkstra *search, int origin, int target) {
    dijkstra_begin(search, origin);
    for (int node; (node = dijkstra_next(search)) >= 0;)
        if (node == target)
            return search->length[node];
    return INFINITY;
}

void dijkstra_all(Dijkstra *search, int origin) {
    dijkstra_between(search, origin, -1);
}
