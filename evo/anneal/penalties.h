/* The penalty manager. A cap is met by putting a price on its measure, which rises while the cap is
 * passed and falls while it is not. Violations, in a stage that allows them, are priced likewise.
 */
#pragma once

#include "evo/anneal/params.h"
#include "evo/anneal/stage.h"

typedef struct {
    double weights[MEASURES]; /* the goal's, with the price in place of a capped measure's */
    double cap_price, violation_price;
    double progress; /* of the stage, at the last update */
} Penalties;

Penalties penalties_new(const SearchParams *params, const Goal *goal, const Values *now);

/* Call these before each visit. `rise` is the cooling's. */
void penalties_price_cap(Penalties *penalties, const SearchParams *params, const Stage *stage,
                         const Values *now, int routes, double progress);
void penalties_price_violations(Penalties *penalties, const SearchParams *params, bool infeasible,
                                double rise, double progress);
