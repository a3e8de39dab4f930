/* A quick way through the usual rows of a list of demand, of which a city may have 25 million. */
#pragma once

#include "datasets/formats/city_builder.h"
#include "datasets/formats/stop_index.h"

/* Takes the table's next rows for as long as each is just two ids and a short number between
 * commas, and is in order in every way. It stops before any other, for the full reader to judge. */
void take_plain_demand(CityBuilder *builder, const StopIndex *index, Table *table);
