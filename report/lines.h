/* A network as it is handed over, so that the page and the exports agree on every route. */
#pragma once

#include <jansson.h>

#include "transit/eval/fleet.h"

typedef struct {
    const Route *route;
    bool fixed;
    char label[16];     /* 1, 2 ... in the file's order, and F1, F2 ... for fixed routes */
    const char *colour; /* RRGGBB, dark enough for white text */
    const RouteRiders *riders;
    Fleet service; /* of a fixed route, which may be a train, only the riders count */
    int path_length;
    Stop *path; /* the calls, and the stops that are driven past between them */
    int *calls; /* [route->length], into path */
} Line;

typedef struct {
    const City *city;
    Assignment assignment;
    int count;
    Line *lines;        /* the network's routes, and then the fixed ones */
    double buses, cost; /* whole buses, for all but the fixed */
} Lines;

Lines lines_new(const Problem *problem, const Network *network, const FleetRules *rules);
void lines_free(Lines *lines);

/* A new object with the line's figures, as docs/report.md lists them. */
json_t *line_figures(const Line *line, const City *city);
