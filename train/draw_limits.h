#pragma once

#include "base/rng.h"
#include "transit/model/problem.h"

/* Limits for a training city: from routes that can barely cover it to many times that. What is
 * drawn yields to each given limit that is not 0. */
Limits draw_limits(const City *city, Limits given, Rng *rng);
