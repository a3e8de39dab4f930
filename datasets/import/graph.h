/* Shortest paths over one-way arcs, for graphs too large or too unfinished to be a City. */
#pragma once

#include "datasets/import/list.h"
#include "transit/model/city.h"

typedef struct {
    int from, to;
    double length;
} Arc;

typedef LIST(Arc) Arcs;

/* For qsort: shortest first, and then by their ends. */
int arcs_by_length(const void *left, const void *right);

typedef struct {
    int nodes;
    int *first; /* [nodes + 1], into arcs */
    Arc *arcs;
} Graph;

Graph graph_new(int nodes, const Arcs *arcs);
Graph graph_of_links(const City *city); /* in minutes */
void graph_free(Graph *graph);

typedef struct {
    double length;
    int node;
} HeapEntry;

/* Dijkstra's algorithm, a node at a time. A search costs only as much as it reaches. */
typedef struct {
    const Graph *graph;
    double *length; /* from the origin; final for settled nodes, INFINITY if not reached */
    double settled; /* the length of the latest to be settled */
    Integers reached;
    LIST(HeapEntry) heap;
} Dijkstra;

Dijkstra dijkstra_new(const Graph *graph);
void dijkstra_free(Dijkstra *search);
void dijkstra_begin(Dijkstra *search, int origin);

/* Settles the next nearest node and returns it, or -1 when there is none. */
int dijkstra_next(Dijkstra *search);

void dijkstra_all(Dijkstra *search, int origin);

/* Runs the search on until it has settled that node. INFINITY if it is farther than `longest`. */
double dijkstra_reach(Dijkstra *search, int node, double longest);

/* INFINITY if there is no way. */
double dijkstra_between(Dijkstra *search, int origin, int target);
