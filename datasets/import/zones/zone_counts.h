/* The columns of zones that count something, such as households, on their way to the census. */
#pragma once

#include "datasets/formats/number.h"
#include "datasets/import/graph.h"
#include "datasets/import/import.h"

typedef struct {
    char *name;
    bool spoilt; /* by its name, or by a value that is no count */
    LIST(Number) values;
    Grouping groupings[2]; /* by the point, and by the comma */
} ZoneCount;

/* All zeros is empty. */
typedef LIST(ZoneCount) ZoneCounts;

/* Takes a field of a zone. `place` tells its column from the others. */
void zone_counts_take(ZoneCounts *counts, int zone, int place, const char *name, const char *text);

/* Gives a zone an earlier number. */
void zone_counts_move(ZoneCounts *counts, int from, int to);
void zone_counts_free(ZoneCounts *counts);

typedef struct {
    int zones;
    const double *people, *jobs; /* each may be NULL */
    const ZoneCounts *further;
    const Graph *shares; /* from each zone to its stops; NULL if the zones are the stops */
} CensusSources;

/* Fills in the import's census, and says which columns it has. */
void take_census(Import *import, CensusSources sources);
