#include "cli/import.h"
#include "cli/problem_flags.h"

void add_zone_file_flags(Flags *flags, ZoneFile *file) {
    ADD_FLAGS(
        flags,
        {"--layer", "NAME", .text = &file->layer, .help = "the zones' layer, if there are several"},
        {"--crs", "CRS", .text = &file->crs,
         .help = "the projection if the file has none or a wrong one, such as EPSG:32618; "
                 "none for plain metres"},
        {"--id", "COLUMN", .text = &file->id, .help = "the zones' ids"},
        {"--people", "COLUMN", .text = &file->people,
         .help = "who lives there, to model demand from"},
        {"--jobs", "COLUMN", .text = &file->jobs, .help = "who works there, likewise"});
}

void add_road_flags(Flags *flags, RoadFile *file, const char *help) {
    ADD_FLAGS(flags, {"--roads", "FILE", .text = &file->path, .help = help},
              {"--roads-layer", "NAME", .text = &file->layer,
               .help = "the roads' layer, if there are several"});
}

void add_timetable_flags(Flags *flags, TimetableOptions *options) {
    ADD_FLAGS(
        flags,
        {"--day", "DAY", .text = &options->day,
         .help = "a date such as 2024-03-18, or a weekday (default: a typical working day)"},
        {"--window", "FROM-TO", .text = &options->window,
         .help = "take the trips that leave in these hours (default 06:00-19:00)"},
        {"--modes", "A,B", .text = &options->modes,
         .help = "the lines to plan: bus (the default), tram, subway, rail, ferry and the like, "
                 "which otherwise stay fixed; school, replacement, on_demand, sightseeing or taxi, "
                 "which are otherwise left out"},
        {"--layover", "MINUTES", .real = &options->layover, .most = MAX_LAYOVER_MINUTES,
         .help = "a bus's rest after each run (default: the mean in the feed's blocks, or 5)"});
}

void add_demand_flags(Flags *flags, DemandOptions *demand, FinishOptions *finish) {
    ADD_FLAGS(flags,
              {"--survey", "FILE", .text = &demand->survey,
               .help = "a table of trips: origin_lon, origin_lat, dest_lon, dest_lat, "
                       "expansion_factor and optionally mode"},
              {"--demand", "FILE", .text = &demand->table,
               .help = "trips by id: a table of from, to and trips, a matrix, or LODES. Without "
                       "this or --survey, demand is modelled"},
              {"--demand-columns", "A,B,C", .text = &demand->columns,
               .help = "that table's columns for from, to and trips, if they have other names"},
              {"--trips", "N", .real = &demand->trips, .least = 1, .most = 1e9,
               .help = "trips an hour in all, if demand is modelled"},
              {"--typical-trip", "MINUTES", .real = &demand->typical_minutes, .least = 1,
               .most = 1000, .preset = true, .help = "the drive that the model makes likeliest"},
              {"--symmetric", .on = &finish->symmetric,
               .help = "give both directions of a pair the larger demand"},
              {"--drop-unserved", .on = &finish->drop_unserved,
               .help = "drop demand that today's lines do not connect"});
}

bool check_useful(const Flags *flags, const FlagRule *rules, int count, Error *error) {
    for (int i = 0; i < count; i++)
        if (!rules[i].useful && flags_given(flags, rules[i].name))
            return fail_input(error, "%s goes with %s", rules[i].name, rules[i].with);
    return true;
}

bool check_shared_flags(const Flags *flags, Error *error) {
    bool modelled = !flags_given(flags, "--survey") && !flags_given(flags, "--demand");
    const char *model = "modelled demand, not with --survey or --demand";
    const FlagRule rules[] = {{"--roads-layer", flags_given(flags, "--roads"), "--roads"},
                              {"--demand-columns", flags_given(flags, "--demand"), "--demand"},
                              {"--people", modelled, model},
                              {"--jobs", modelled, model},
                              {"--trips", modelled, model},
                              {"--typical-trip", modelled, model}};
    return check_useful(flags, rules, COUNT_OF(rules), error);
}

bool parse_import_flags(Flags *flags, ImportJob *job, Error *error) {
    ADD_FLAGS(
        flags,
        {"--out", "DIR", .text = &job->output.out, .required = true, .help = "the city's folder"},
        {"--title", "TEXT", .text = &job->output.title,
         .help = "the city's name (default: the folder's)"});
    add_limit_flags(flags, &job->output.limits);
    ADD_FLAGS(flags, {"--json", .on = &job->json, .help = "print the summary as one JSON object"});
    return flags_parse(flags, error);
}
