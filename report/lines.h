/* A network or a service as it is handed over, so that the page and the exports agree on it. */
#pragma once

#include <jansson.h>

#include "transit/eval/fleet.h"
#include "transit/eval/service_score.h"

/* A route, or one pattern of a service's line. */
typedef struct Line Line;
struct Line {
    const Route *route;
    const Pattern *pattern; /* NULL for a route */
    const Line *first;      /* the first pattern of its line; for a route, itself */
    bool fixed;             /* a fixed route, or not a bus */
    char id[16];            /* 1, 2 ... in the file's order, and F1, F2 ... for fixed routes */
    const char *label;      /* the line's name, or a route's id */
    const char *colour;     /* RRGGBB, dark enough for white text */
    const RouteRiders *riders;
    Fleet fleet; /* of a fixed route, which may be a train, only the riders count */
    int path_length;
    Stop *path; /* the calls, and the stops that are driven past between them */
    int *calls; /* [route->length], into path */
};

typedef struct {
    const City *city;
    const Service *service; /* NULL for routes */
    Assignment assignment;  /* a service's minutes are perceived ones */
    int count;
    Line *lines; /* the network's routes and then the fixed ones, or the patterns */
    double buses,
        cost;        /* whole buses, for all but the fixed; a service pays for those in service */
    json_t *figures; /* a service's, door to door */
} Lines;

/* A route's headway and buses are estimates, from its riders. */
Lines lines_of_routes(const Problem *problem, const Network *network, const FleetRules *rules);

/* `model` is exact. Of the rules, the capacity and the longest headway do not count. */
Lines lines_of_service(const JourneyModel *model, const Service *service, const FleetRules *rules);
void lines_free(Lines *lines); /* all zeros is fine too */

/* A new object with the line's figures, as docs/report.md lists them. */
json_t *line_figures(const Line *line, const City *city);
