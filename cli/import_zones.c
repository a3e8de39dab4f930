#include "cli/import.h"

static void add_zone_flags(Flags *flags, ZonesOptions *options) {
    ADD_FLAGS(flags, {"ZONES", .text = &options->zones.path,
                      .help = "polygons or points, in GeoJSON, a Shapefile, a GeoPackage or CSV"});
    add_zone_file_flags(flags, &options->zones);
    ADD_FLAGS(flags, {"--name", "COLUMN", .text = &options->zones.name, .help = "the zones' names"},
              {"--reach", "METRES", .real = &options->reach_metres, .least = 1, .most = 1e5,
               .help = "how far a zone extends beyond its polygon, or from its point"});
    add_road_flags(flags, &options->roads,
                   "OpenStreetMap or a layer of lines. Without it, links are straight");
    ADD_FLAGS(flags, {"--speed", "KMH", .real = &options->speed, .least = 1, .most = 200,
                      .help = "of a bus, stops included (default: fitted to --gtfs, or 20)"});
}

static void add_outside_flags(Flags *flags, ZonesOptions *options) {
    ADD_FLAGS(flags,
              {"--redirect", .on = &options->redirect,
               .help = "move the outside end of a surveyed trip to where today's lines leave the "
                       "zones, instead of dropping the trip"},
              {"--crossovers", "FILE", .text = &options->crossovers,
               .help = "redirect to the points of this table of lon and lat instead"},
              {"--transit-modes", "A,B", .text = &options->transit_modes,
               .help = "the survey's modes that are redirected (default: bus, metro, rail, "
                       "transit and the like)"});
}

static bool check_flags(const Flags *flags, const ZonesOptions *options, Error *error) {
    bool feed = options->timetable.feed_count > 0, survey = options->demand.survey != NULL;
    const FlagRule rules[] = {
        {"--day", feed, "--gtfs"},
        {"--window", feed, "--gtfs"},
        {"--modes", feed, "--gtfs"},
        {"--layover", feed, "--gtfs"},
        {"--drop-unserved", feed, "--gtfs"},
        {"--crossovers", survey, "--survey"},
        {"--redirect", survey && (feed || options->crossovers),
         "--survey, and --gtfs or --crossovers"},
        {"--transit-modes", options->redirect || options->crossovers, "--redirect or --crossovers"},
    };
    return check_useful(flags, rules, COUNT_OF(rules), error) && check_shared_flags(flags, error);
}

bool run_import_zones(Flags *flags, ImportJob *job, Error *error) {
    ZonesOptions options = zones_defaults();
    TextList feeds = {0};
    add_zone_flags(flags, &options);
    ADD_FLAGS(flags, {"--gtfs", "FEED", .list = &feeds,
                      .help = "today's lines; repeat the flag for each operator's feed"});
    add_timetable_flags(flags, &options.timetable);
    add_demand_flags(flags, &options.demand, &options.finish);
    add_outside_flags(flags, &options);
    if (!parse_import_flags(flags, job, error))
        return false;
    options.timetable.feeds = feeds.items;
    options.timetable.feed_count = feeds.count;
    return check_flags(flags, &options, error) &&
           import_zones_city(&job->import, &options, &job->output, error);
}
