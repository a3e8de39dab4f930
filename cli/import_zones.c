#include "cli/import.h"

#include "datasets/import/zones/import_zones.h"

static void add_zone_flags(Flags *flags, ZonesOptions *options) {
    ADD_FLAGS(
        flags,
        {"ZONES", .text = &options->zones,
         .help = "polygons or points, in GeoJSON, a Shapefile, a GeoPackage or CSV"},
        {"--layer", "NAME", .text = &options->layer, .help = "the layer, if there are several"},
        {"--crs", "CRS", .text = &options->crs,
         .help = "the projection if the file has none or a wrong one, such as EPSG:32618; "
                 "none for plain metres"},
        {"--id", "COLUMN", .text = &options->id, .help = "the zones' ids"},
        {"--name", "COLUMN", .text = &options->name, .help = "the zones' names"},
        {"--people", "COLUMN", .text = &options->people,
         .help = "who lives there, to model demand from"},
        {"--jobs", "COLUMN", .text = &options->jobs, .help = "who works there, likewise"},
        {"--reach", "METRES", .real = &options->reach_metres, .least = 1, .most = 1e5,
         .help = "how far a zone extends beyond its polygon, or from its point"},
        {"--roads", "FILE", .text = &options->roads,
         .help = "OpenStreetMap or a layer of lines. Without it, links are straight"},
        {"--roads-layer", "NAME", .text = &options->roads_layer,
         .help = "the roads' layer, if there are several"},
        {"--speed", "KMH", .real = &options->speed, .least = 1, .most = 200,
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
    bool modelled = !survey && !options->demand.table;
    const struct {
        const char *name;
        bool useful;
        const char *with;
    } rules[] = {
        {"--roads-layer", options->roads != NULL, "--roads"},
        {"--day", feed, "--gtfs"},
        {"--window", feed, "--gtfs"},
        {"--layover", feed, "--gtfs"},
        {"--drop-unserved", feed, "--gtfs"},
        {"--people", modelled, "modelled demand, not with --survey or --demand"},
        {"--jobs", modelled, "modelled demand, not with --survey or --demand"},
        {"--crossovers", survey, "--survey"},
        {"--redirect", survey && (feed || options->crossovers),
         "--survey, and --gtfs or --crossovers"},
        {"--transit-modes", options->redirect || options->crossovers, "--redirect or --crossovers"},
    };
    for (int i = 0; i < COUNT_OF(rules); i++)
        if (!check_useful(flags, rules[i].name, rules[i].useful, rules[i].with, error))
            return false;
    return check_demand_flags(flags, error);
}

bool run_import_zones(Flags *flags, ImportJob *job, Error *error) {
    ZonesOptions options = {0};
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
    return check_flags(flags, &options, error) && import_zones(&job->import, &options, error);
}
