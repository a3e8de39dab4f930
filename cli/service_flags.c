#include "cli/service_flags.h"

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
               .preset = true, .help = "the time that the city's demand is spread over"},
              {"--bus-capacity", "RIDERS", .real = &rules->bus_capacity, .least = 1, .most = 1e6,
               .preset = true, .help = "that one bus holds, to estimate routes' headways"},
              {"--max-headway", "MINUTES", .real = &rules->max_headway, .least = 1, .most = 1440,
               .preset = true, .help = "the longest that such an estimate may be"},
              {"--bus-cost", "MONEY", .real = &rules->bus_hour_cost, .most = 1e12, .preset = true,
               .help = "of one bus for an hour, in any currency"});
}
