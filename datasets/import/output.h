/* The files that an import writes. */
#pragma once

#include "datasets/import/import.h"

/* The city's own; and with a feed, existing.txt, fixed.txt, service.csv and feed_stops.csv. */
bool import_write(Import *import, const char *folder, Error *error);

/* Fails if an import to that folder would replace this table, which it is to read. */
bool check_not_overwritten(const char *input, const char *folder, Error *error);
