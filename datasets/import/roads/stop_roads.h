/* Distances between a city's stops over a road network. */
#pragma once

#include "datasets/import/roads/roads.h"

/* Where a stop meets the street. A stop of the city has one for each of the feed's stops in it. */
typedef struct {
    int stop;
    Point metres;
} Platform;

typedef LIST(Platform) Platforms;

typedef struct StopRoads StopRoads;

/* With no `platforms`, each stop has one at its centre. The roads may be empty. */
StopRoads *stop_roads_new(const Roads *roads, const Areas *stops, const Platforms *platforms);
void stop_roads_free(StopRoads *roads);

/* Is the stop beside the main network? */
bool stop_roads_has(const StopRoads *roads, int stop);

/* In metres from centre to centre, or INFINITY if that is more than `longest`. Quickest when
 * called for one origin after another. */
double stop_roads_way(StopRoads *roads, int from, int to, double longest);
