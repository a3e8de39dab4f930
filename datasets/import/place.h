/* A place in a table: four columns in a row, for longitude, latitude, x and y, of which the table
 * has the first two or the last two. */
#pragma once

#include "datasets/import/gis/gis.h"

/* `example` names the columns in the error. */
bool check_place_columns(const Table *table, int first, const char *example, Error *error);

bool place_is_blank(const Table *table, int first);

/* Either coordinate is blank, or a word such as NA. */
bool place_is_unknown(const Table *table, int first);

/* In degrees, or in metres if `gis` is a plane. It may be NULL, which rules out x and y. */
bool read_place(Table *table, int first, Gis *gis, Point *position, Error *error);
