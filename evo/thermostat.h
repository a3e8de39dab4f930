/* What a chain's moves are judged by at each moment of a stage: weights and a temperature.
 *
 * Temperature is a share, the heat, of the median rise in cost that a small move brings. That is
 * measured as the chain runs, so nothing depends on the city's size or units. A cap is met by
 * putting a price on its measure, which rises while the cap is passed and falls while it is not. */
#pragma once

#include "evo/goal.h"

typedef struct {
    Goal goal;
    double first_heat, last_heat;
    bool strict;    /* no move may pass the cap, and the price fades to nothing */
    bool lenient;   /* faults are allowed, at a price */
    bool only_mend; /* no move is taken unless it mends a fault */
} Stage;

typedef struct {
    Stage stage;
    int routes;
    double price;           /* of a minute of the capped measure */
    double rise, rise_step; /* the median, and the factor by which a sample moves it */
    double done;            /* the share of the stage */

    double weights[MEASURES], temperature, fault_price;
} Thermostat;

/* Keeps what it has learnt unless a cap comes or goes. */
void thermostat_begin(Thermostat *thermostat, Stage stage, const Standing *now, int routes);

/* Sets the weights and the temperature for a visit. */
void thermostat_set(Thermostat *thermostat, const Standing *now, double done);

void thermostat_sample(Thermostat *thermostat, double rise);
