/* A front on disk: front.csv, front.svg, and a route file for each network. */
#pragma once

#include "evo/pareto/archive.h"

extern const char *const FRONT_FILES[]; /* those that are always written; ends with NULL */

/* Of that entry, relative to the folder, and to be freed. */
char *front_routes_file(int entry);

/* Replaces any earlier front in the folder. `name` is the city's, and `title` the route files'. */
bool front_write(const ParetoArchive *archive, const City *city, const char *name,
                 const char *title, const char *folder, Error *error);
