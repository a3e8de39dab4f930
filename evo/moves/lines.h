/* Routes with headways. A search for a service has a fixed number of routes, each of which is:
 *
 *   - empty, if its length is 0;
 *   - a *given* route, if `given` is above 0. It runs as given[given - 1] does in the user's file,
 *     perhaps one way or in a loop. Its stops here are only what a move starts from;
 *   - or else a new two-way line.
 *
 * Its `headway` counts the allowed ones from 1. A given route may have 0, for the one it came with.
 */
#pragma once

#include "evo/moves/route_builder.h"

enum { MAX_HEADWAYS = 100 };

typedef struct {
    Route route;        /* to put in a network */
    double headway;     /* the one it came with, in minutes */
    bool keeps_headway; /* as a one-way trip must, whose bus comes back some other way */
} GivenRoute;

typedef struct {
    int headway_count;
    const double *headways; /* minutes, rising */
    int given_count;
    const GivenRoute *given;
} LineChoices;

static inline void line_close(Route *line) {
    *line = (Route){.stops = line->stops};
}

/* In minutes. */
double line_headway(const LineChoices *choices, const Route *line);

/* The allowed one that is nearest in ratio, as Route.headway counts it. */
uint8_t nearest_headway(const LineChoices *choices, double minutes);

/* Goes so many allowed headways up, or down if negative. False if the line cannot. */
bool line_step_headway(const LineChoices *choices, Route *line, int steps);

/* Makes the line a new one along the builder's stops, unless it has those. Its headway is about
 * what it was, and now and then a step from that. */
void line_reroute(const LineChoices *choices, Route *line, const RouteBuilder *builder);

/* Makes it a new line with the allowed headway nearest to that. */
void line_write(const LineChoices *choices, Route *line, const RouteBuilder *builder,
                double minutes);
