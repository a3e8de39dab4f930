/* Which stops must stay within a walk of a served stop, and which served stops would do. */
#pragma once

#include "transit/model/service.h"

typedef struct {
    int needing;  /* stops that need one */
    bool *needs;  /* [stops] */
    int *first;   /* [stops + 1], into `covers` */
    Stop *covers; /* for each stop, those that it would do for */
} WalkCoverage;

/* A stop with demand, or that is served today, needs a served stop within `max_walk` minutes, or as
 * near as today's is. One that today's service cannot be walked to from needs none. */
WalkCoverage coverage_new(const City *city, const Service *today, double max_walk);
void coverage_free(WalkCoverage *coverage);

/* Fills minutes[stop] with the walk to the nearest stop that the service calls at, or INFINITY. */
void walks_to_service(const City *city, const Service *service, double *minutes);
