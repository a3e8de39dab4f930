/* Synthetic cities, as in section 4.1.1 of the paper. */
#pragma once

#include "base/rng.h"
#include "transit/model/city.h"

typedef enum { CITY_4NN, CITY_4GRID, CITY_8GRID, CITY_VORONOI, CITY_MST, CITY_KINDS } CityKind;

enum { MIN_GENERATED_STOPS = 4 };

/* "4nn", "4grid", "8grid", "voronoi" or "mst". */
const char *city_kind_name(CityKind kind);

/* A finished city with connected streets and exactly that many stops, on a plane in metres. */
City *generate_city(CityKind kind, int stops, Rng rng, Error *error);

typedef struct PackedCity PackedCity;

/* Fails, as bad input, on a size that the generators do not make. */
bool check_generated_stops(int stops, Error *error);

/* Fills a packed city whose words are all zero. */
bool packed_city_generate(PackedCity packed, CityKind kind, Rng rng, Error *error);
