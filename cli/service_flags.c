#include "cli/service_flags.h"

#include <stdio.h>

void add_service_flags(Flags *flags, ServiceOptions *options) {
    *options = service_defaults();
    ADD_FLAGS(flags,
              {"--wait-weight", "X", .real = &options->wait_weight, .most = MAX_TIME_WEIGHT,
               .preset = true, .help = "minutes of riding that a minute's wait feels like"},
              {"--walk-weight", "X", .real = &options->walk_weight, .most = MAX_TIME_WEIGHT,
               .preset = true, .help = "minutes of riding that a minute's walk feels like"},
              {"--layover", "MINUTES", .real = &options->layover, .most = MAX_LAYOVER_MINUTES,
               .help = "a bus's rest after each run (default: for a service, that of city.json; "
                       "otherwise 0)"});
}

void add_fleet_flags(Flags *flags, FleetRules *rules) {
    *rules = default_fleet_rules();
    ADD_FLAGS(flags,
              {"--demand-hours", "HOURS", .real = &rules->demand_hours, .least = 1e-6, .most = 1e9,
               .help = "the time that the city's demand is spread over (default 1)"},
              {"--bus-capacity", "RIDERS", .real = &rules->bus_capacity, .least = 1, .most = 1e6,
               .help = "that one bus holds (default 70)"},
              {"--max-headway", "MINUTES", .real = &rules->max_headway, .least = 1, .most = 1440,
               .help = "the longest gap between buses (default 30)"},
              {"--layover", "MINUTES", .real = &rules->layover_minutes, .most = 1440,
               .help = "a bus's rest after each run (default 0)"},
              {"--bus-cost", "MONEY", .real = &rules->bus_hour_cost, .most = 1e12,
               .help = "of one bus for an hour, in any currency (default 200)"});
}

void note_shortest_headway(double minutes, const FleetRules *rules) {
    if (minutes < 1)
        fprintf(stderr,
                "note: a route needs a bus every %.0f s; if the demand is for more than %g h, say "
                "so with --demand-hours\n",
                60 * minutes, rules->demand_hours);
}
