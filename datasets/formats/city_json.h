/* city.json: what the tables of a city cannot say. */
#pragma once

#include <stdio.h>

#include "datasets/formats/city_files.h"

enum { CITY_FORMAT_VERSION = 1 };

typedef struct {
    CityInfo info;
    bool demand_modelled, states_positions;
    PositionKind position_kind;
} CitySettings;

/* Changes only the settings that the file has. */
bool city_json_read(CitySettings *settings, const char *path, Notes *notes, Error *error);

void city_json_print(FILE *stream, const City *city, const CityInfo *info);
