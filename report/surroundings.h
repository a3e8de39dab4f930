/* The files of a city that change no score, and that only reports and exports read. */
#pragma once

#include "datasets/formats/census.h"
#include "datasets/formats/city_map.h"

/* All zeros is for a city that has neither. */
typedef struct {
    CityMap map;
    Census census;
} Surroundings;

/* Reads those that are in the city's folder. Free them even after a failure. */
bool surroundings_read(Surroundings *surroundings, const char *city_path, const City *city,
                       Notes *notes, Error *error);
void surroundings_free(Surroundings *surroundings);
