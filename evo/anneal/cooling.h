/* The cooling schedule. Heat falls geometrically through a stage, and the temperature is the heat
 * times the median rise in cost that a small move brings. That median is measured as the chain
 * runs, so nothing depends on the city's size or units. */
#pragma once

#include "evo/anneal/params.h"
#include "evo/anneal/stage.h"

typedef struct {
    double rise, rise_step; /* the median, and the factor by which a sample moves it */
    double temperature;
} Cooling;

/* Starts from a guess, given a route's share of the cost. */
Cooling cooling_new(const SearchParams *params, double cost_of_a_route);

/* The median rise is about the same share of the cost under any weights. */
void cooling_rescale(Cooling *cooling, double new_cost_over_old);

void cooling_update(Cooling *cooling, const Stage *stage, double progress);
void cooling_sample(Cooling *cooling, const SearchParams *params, double rise);
