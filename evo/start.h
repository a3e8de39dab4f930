/* Routes that a user gives a search to start from. Moves work only on *simple* routes, which run
 * both ways along links, between terminals, and visit no stop twice. */
#pragma once

#include "transit/model/problem.h"

/* Makes `simple`, with room for every stop of the city, the longest simple stretch of the route.
 * Stops that the route skips are put in, and short loops are cut out. Its length is 0 if there is
 * no such stretch. */
void simplify_route(const Route *route, const City *city, Route *simple);

typedef struct {
    int changed, dropped; /* routes */
} Adaptation;

/* Replaces each route by its longest simple stretch, and drops any that then repeats another.
 * Today's network must always do, so it also loses its least useful routes beyond the limit. In
 * any other, too many routes or an end that is no terminal is bad input, which names `path`. */
bool adapt_start(const Problem *problem, Network *start, bool today, const char *path,
                 Adaptation *adaptation, Error *error);
