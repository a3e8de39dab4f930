/* The flags that turn riders into headways, buses and cost. */
#pragma once

#include "cli/flags.h"
#include "transit/eval/fleet.h"

/* Sets `rules` to the defaults. */
void add_service_flags(Flags *flags, FleetRules *rules);

/* Says on standard error that demand may be on another scale, if a headway suggests so. */
void note_shortest_headway(double minutes, const FleetRules *rules);
