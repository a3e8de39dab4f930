#include "cli/import.h"

#include "datasets/import/gtfs/import_gtfs.h"

bool run_import_gtfs(Flags *flags, ImportJob *job, Error *error) {
    GtfsOptions options = {0};
    TextList feeds = {0};
    ADD_FLAGS(flags, {"FEED...", .list = &feeds,
                      .help = "a zip archive or a folder; several for a city's several operators"});
    add_timetable_flags(flags, &options.timetable);
    ADD_FLAGS(flags,
              {"--cluster", "METRES", .real = &options.cluster_metres, .most = 5000,
               .fallback = "300", .help = "stops that are all this close become one"},
              {"--link-distance", "METRES", .real = &options.link_metres, .most = 10000,
               .fallback = "800",
               .help = "link neighbours closer than this where no bus runs today; 0 keeps to "
                       "today's streets"},
              {"--reach", "METRES", .real = &options.reach_metres, .least = 1, .most = 1e5,
               .fallback = "800", .help = "the farthest that a trip's end may be from a stop"});
    add_demand_flags(flags, &options.demand, &options.finish);
    if (!parse_import_flags(flags, job, error) || !check_demand_flags(flags, error))
        return false;
    options.timetable.feeds = feeds.items;
    options.timetable.feed_count = feeds.count;
    return import_gtfs(&job->import, &options, error);
}
