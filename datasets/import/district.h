/* Drops the stops that streets do not connect to the bulk of the city. */
#pragma once

#include "datasets/import/import.h"

/* Leaves only the stops that streets connect to those with the most demand. */
void keep_main_district(Import *import);
