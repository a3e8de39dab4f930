/* Where limits come from when the user gives none. Throughout, 0 is a limit that is not known. */
#pragma once

#include "transit/model/problem.h"

/* The literature's limits for a benchmark city's name, in any case; zeros for any other name. */
Limits benchmark_limits(const char *name);

/* Each limit from `first` if it is known there, and otherwise from `second`. */
Limits limits_or(Limits first, Limits second);

/* Fills in unknown limits so that, with the known ones, a feasible network is easy to find. */
Limits limits_with_defaults(Limits known, const City *city);

/* Fails if min_stops is above max_stops. */
bool limits_check_order(Limits limits, Error *error);
