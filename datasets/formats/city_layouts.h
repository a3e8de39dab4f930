/* The two layouts of a city's files. Each reader leaves a finished city in the builder. */
#pragma once

#include "datasets/formats/city_builder.h"
#include "datasets/formats/city_json.h"
#include "datasets/formats/stop_index.h"

typedef struct {
    char *stops; /* the nodes, or in Mumford's layout the coordinates, which may be NULL */
    char *links, *demand;
    char *walks; /* may be NULL */
} CityPaths;

/* Tables of nodes, links, demand and walks, each with a header. */
bool read_city_tables(CityBuilder *builder, const CityPaths *paths, const CitySettings *settings,
                      Error *error);

/* As the column `source` of the links has them. LINK_GIVEN is blank. */
extern const char *const LINK_SOURCE_NAMES[LINK_GUESS + 1];

/* Square matrices of times and demand, as Mumford's are or with labels. */
bool read_city_matrices(CityBuilder *builder, const CityPaths *paths, const CitySettings *settings,
                        Error *error);

/* Reads the table as demand if it is a matrix with the stops' ids as labels. If it is not, it fails
 * with `otherwise`. */
bool read_labelled_demand(CityBuilder *builder, const StopIndex *index, Table *table,
                          const Error *otherwise, Error *error);

/* Notes links and walks whose times cannot be minutes, given the stops' places on the globe. */
void note_odd_speeds(const City *city, const CityPaths *paths, Notes *notes);

/* Says what kind the city's positions are, once every stop has one. Settings come first; without
 * them only `may_be_degrees` positions that look like a city's on the globe are geographic. */
bool settle_positions(City *city, const CitySettings *settings, bool may_be_degrees,
                      const char *path, Error *error);

#define MAX_COORDINATE 1e12
bool read_coordinate(Table *table, int column, double *coordinate, Error *error);
