/* Says which budget or rule a redesign did not meet, and what would have done. */
#pragma once

#include "api/redesign.h"

/* Adds a sentence on each to result->broken. */
void explain_shortfalls(const RedesignJob *job, RedesignResult *result);
