/* Small maps of one city side by side, each with weighted lines between stops, as SVG. */
#pragma once

#include "transit/model/city.h"

typedef struct {
    int from, to;
    double shade; /* from 0 to the map's `darkest` */
    double width; /* in any unit: the widest of a map is drawn as wide as the city has room for */
} Stroke;

typedef struct {
    char title[96], subtitle[96];
    const char *scale; /* what the shade stands for */
    double darkest;
    bool arrows; /* the strokes are curved and pointed, and need not follow streets */
    int count;
    Stroke *strokes;
    double *sizes; /* optional: each stop's area, where 1 is the usual */
    int marked;    /* a stop to set apart, or -1 */
} CityMap;

/* Sorts each map's strokes. */
bool city_maps_write(const City *city, int count, CityMap *maps, const char *path, Error *error);
