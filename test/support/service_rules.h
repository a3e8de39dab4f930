/* A second opinion on whether a planned service keeps the rules, from the two services alone. */
#pragma once

#include "evo/redesign/rules.h"
#include "transit/model/service.h"

/* A few headways, and no rule that a small city would find hard. */
extern const LineRules PLAIN_RULES;

/* The name of the first rule that the plan breaks, or NULL. `budget` may be INFINITY. Today's
 * service may be empty. */
const char *broken_rule(const City *city, const Service *today, const Service *plan,
                        const LineRules *rules, double budget);
