/* Says which budget or rule a redesign did not meet, and what would have done. */
#pragma once

#include "datasets/formats/notes.h"
#include "evo/redesign/redesign.h"

/* Adds a sentence on each to `broken`. `service` is the search's best. */
void explain_shortfalls(const ServiceProblem *problem, const RedesignSettings *settings,
                        const Redesign *search, const Service *service, Notes *broken);
