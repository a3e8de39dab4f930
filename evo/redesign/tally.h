/* A service's buses, and the rules that need no journeys, kept up to date as routes come and go. */
#pragma once

#include "evo/redesign/service_problem.h"

/* Sums are of whole 2^-32ths, so that taking a route out leaves no rounding behind. */
typedef int64_t Fixed;

typedef struct {
    int todays, others; /* variants that run */
    int regular;        /* of those */
    Fixed buses;
} LineTally;

typedef struct {
    const ServiceProblem *problem;
    Fixed buses;       /* each line's rounded up, if the rules say so */
    int *calls, *near; /* [stops]: of routes there, and the served stops that would do for it */
    Fixed *departures; /* [requirements] */
    LineTally *lines;  /* [the catalogue's] */
    int *uses;         /* [the catalogue's variants] */
    int uncovered;
    int running, not_as_today, changed_today; /* bus lines */
    Violations of_lines;                      /* the rules on each line */
} Tally;

/* With only the fixed lines. */
Tally tally_new(const ServiceProblem *problem);
void tally_free(Tally *tally);

/* Adds the route, or with a sign of -1 takes it out again. */
void tally_route(Tally *tally, const Route *route, int sign);

double tally_buses(const Tally *tally);
Violations tally_violations(const Tally *tally);

/* An hour, for that requirement. */
double tally_departures(const Tally *tally, int requirement);
