/* city.json: what the tables of a city cannot say. */
#pragma once

#include <stdio.h>

#include "datasets/formats/city_files.h"

/* Version 2 adds walks, the sources of links, and today's service. */
enum { CITY_FORMAT_VERSION = 2 };

typedef struct {
    CityInfo info;
    int version; /* 0 if not stated */
    bool demand_modelled, states_positions;
    PositionKind position_kind;
} CitySettings;

/* Changes only the settings that the file has. */
bool city_json_read(CitySettings *settings, const char *path, Notes *notes, Error *error);

void city_json_print(FILE *stream, const City *city, const CityInfo *info);
