#include "cli/import.h"

static bool check_flags(const Flags *flags, const GtfsOptions *options, Error *error) {
    bool zones = options->zones.path != NULL;
    const FlagRule rules[] = {{"--layer", zones, "--zones"},
                              {"--id", zones, "--zones"},
                              {"--people", zones, "--zones"},
                              {"--jobs", zones, "--zones"},
                              {"--crs", zones || options->roads.path, "--zones or --roads"}};
    return check_useful(flags, rules, COUNT_OF(rules), error) && check_shared_flags(flags, error);
}

bool run_import_gtfs(Flags *flags, ImportJob *job, Error *error) {
    GtfsOptions options = gtfs_defaults();
    TextList feeds = {0};
    ADD_FLAGS(flags, {"FEED...", .list = &feeds,
                      .help = "a zip archive or a folder; several for a city's several operators"});
    add_timetable_flags(flags, &options.timetable);
    ADD_FLAGS(flags,
              {"--cluster", "METRES", .real = &options.cluster_metres, .most = 5000, .preset = true,
               .help = "stops that are all this close become one. The default grows if a city "
                       "would have too many"},
              {"--link-distance", "METRES", .real = &options.link_metres, .most = 10000,
               .preset = true,
               .help = "link neighbours closer than this where no bus runs today; 0 keeps to "
                       "today's streets"},
              {"--reach", "METRES", .real = &options.reach_metres, .least = 1, .most = 1e5,
               .preset = true, .help = "the farthest that a trip's end may be from a stop"});
    add_road_flags(flags, &options.roads,
                   "OpenStreetMap or a layer of lines, for links and walks to follow. Without it, "
                   "they are guessed from distance");
    ADD_FLAGS(flags,
              {"--zones", "FILE", .text = &options.zones.path,
               .help = "polygons or points whose people and jobs, or trips by --demand, are spread "
                       "over the stops within reach. Candidate stops are added beyond it"});
    add_zone_file_flags(flags, &options.zones);
    add_demand_flags(flags, &options.demand, &options.finish);
    if (!parse_import_flags(flags, job, error) || !check_flags(flags, &options, error))
        return false;
    options.may_widen = !flags_given(flags, "--cluster");
    options.timetable.feeds = feeds.items;
    options.timetable.feed_count = feeds.count;
    return import_gtfs_city(&job->import, &options, &job->output, error);
}
