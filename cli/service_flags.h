/* The flags that say how a service is measured, and those that turn riders into buses. */
#pragma once

#include "api/score.h"
#include "cli/flags.h"

/* --wait-weight, --walk-weight and --layover. Each of these two also sets the defaults. */
void add_service_flags(Flags *flags, ServiceOptions *options);

/* All but the layover. */
void add_fleet_flags(Flags *flags, FleetRules *rules);
