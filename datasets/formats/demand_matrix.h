/* Demand as a square matrix, with origins' ids down the side and destinations' along the top. */
#pragma once

#include "datasets/formats/city_builder.h"
#include "datasets/formats/stop_index.h"

/* Looks near the top of the table for a row of ids, and makes it the current row. */
bool find_matrix_labels(Table *table, const StopIndex *index);

/* From that row on. */
bool read_demand_matrix(CityBuilder *builder, const StopIndex *index, Table *table, Error *error);
