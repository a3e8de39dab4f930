/* Networks on disk: a title, a count, and one route a line. docs/files.md has the details. */
#pragma once

#include "datasets/notes.h"
#include "transit/network.h"

/* Makes a new network that just fits the file's routes. Streets connect each route's consecutive
 * stops; other rules are left for scoring to check. `notes` may be NULL. */
bool routes_read(Network *network, const char *path, const City *city, Notes *notes, Error *error);

bool routes_write(const Network *network, const char *path, const City *city, const char *title,
                  Error *error);
