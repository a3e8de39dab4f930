/* map.geojson: where a city's links really run, and the streets and water around them. It is only
 * drawn and exported, and changes no figure. docs/report.md describes the file. */
#pragma once

#include "datasets/formats/notes.h"
#include "datasets/import/geometry.h"
#include "datasets/import/keys.h"

#define MAP_FILE "map.geojson"
enum { MAP_FORMAT_VERSION = 1 };

typedef enum {
    MAP_LINK,  /* a bus's way from one stop to the next */
    MAP_TRACK, /* that of any other mode */
    MAP_MAIN_STREET,
    MAP_STREET,
    MAP_WATERWAY, /* a river or a coast, as a line */
    MAP_WATER,    /* rings, of which those inside others are islands */
    MAP_KINDS
} MapKind;

extern const char *const MAP_KIND_NAMES[MAP_KINDS];

static inline bool joins_stops(MapKind kind) {
    return kind == MAP_LINK || kind == MAP_TRACK;
}

typedef struct {
    MapKind kind;
    int from, to; /* if it joins stops; it then has one part */
    Shape shape;  /* as the city's positions are; each part has at least two points */
} MapFeature;

/* All zeros is empty. */
typedef struct {
    LIST(MapFeature) features;
    Keys ways;     /* from a kind and two stops, to a feature */
    bool from_osm; /* and so owes OpenStreetMap its credit */
} CityMap;

/* Takes the shape over. A second way of one kind from one stop to another is dropped. */
void city_map_add(CityMap *map, MapFeature feature);

/* NULL if the map has none in that direction. */
const Shape *city_map_way(const CityMap *map, MapKind kind, int from, int to);

/* Stops that get -1 lose their ways. */
void city_map_renumber(CityMap *map, const int *numbers);
void city_map_free(CityMap *map);

/* Ways that no longer fit the city's stops are left out, with a note. Free the map even after a
 * failure. */
bool city_map_read(CityMap *map, const char *path, const City *city, Notes *notes, Error *error);
bool city_map_write(const CityMap *map, const char *path, const City *city, Error *error);
