/* The files that an import writes. */
#pragma once

#include "base/inputs.h"
#include "datasets/import/import.h"

/* The city's own; and with a feed, existing.txt, fixed.txt, service.csv and feed_stops.csv. The
 * folder changes as a whole or not at all, and none of the inputs is replaced. */
bool import_write(Import *import, const char *folder, const Inputs *inputs, Error *error);

/* Finds out before the work whether that could be done. */
bool import_check_folder(const char *folder, const Inputs *inputs, Error *error);
