#include <jansson.h>

#include "cli/import.h"
#include "cli/problem_flags.h"
#include "datasets/formats/limits.h"

void add_timetable_flags(Flags *flags, TimetableOptions *options) {
    options->layover = -1;
    ADD_FLAGS(
        flags,
        {"--day", "DAY", .text = &options->day,
         .help = "a date such as 2024-03-18, or a weekday (default: a typical working day)"},
        {"--window", "FROM-TO", .text = &options->window,
         .help = "take the trips that leave in these hours (default 06:00-19:00)"},
        {"--layover", "MINUTES", .real = &options->layover, .most = MAX_LAYOVER_MINUTES,
         .help = "a bus's rest after each run (default: the mean in the feed's blocks, or 5)"});
}

void add_demand_flags(Flags *flags, DemandOptions *demand, FinishOptions *finish) {
    ADD_FLAGS(flags,
              {"--survey", "FILE", .text = &demand->survey,
               .help = "a table of trips: origin_lon, origin_lat, dest_lon, dest_lat, "
                       "expansion_factor and optionally mode"},
              {"--demand", "FILE", .text = &demand->table,
               .help = "a table of from, to and trips, by id. Without this or --survey, demand is "
                       "modelled"},
              {"--trips", "N", .real = &demand->trips, .least = 1, .most = 1e9,
               .help = "trips an hour in all, if demand is modelled"},
              {"--typical-trip", "MINUTES", .real = &demand->typical_minutes, .least = 1,
               .most = 1000, .fallback = "10", .help = "the drive that the model makes likeliest"},
              {"--symmetric", .on = &finish->symmetric,
               .help = "give both directions of a pair the larger demand"},
              {"--drop-unserved", .on = &finish->drop_unserved,
               .help = "drop demand that today's lines do not connect"});
}

bool check_useful(const Flags *flags, const char *name, bool useful, const char *with,
                  Error *error) {
    return useful || !flags_given(flags, name) || fail_input(error, "%s goes with %s", name, with);
}

bool check_demand_flags(const Flags *flags, Error *error) {
    int sources = flags_given(flags, "--survey") + flags_given(flags, "--demand");
    const char *model = "modelled demand, not with --survey or --demand";
    return (sources < 2 || fail_input(error, "give --survey or --demand, not both")) &&
           check_useful(flags, "--trips", !sources, model, error) &&
           check_useful(flags, "--typical-trip", !sources, model, error);
}

static bool take_title(const char *title, CityInfo *info, Error *error) {
    json_t *text = json_string(title); /* NULL unless it is UTF-8 */
    bool ok = text && snprintf(info->name, sizeof info->name, "%s", title) < (int)sizeof info->name;
    json_decref(text);
    return ok || fail_input(error, "--title must be UTF-8 of under %zu bytes", sizeof info->name);
}

bool parse_import_flags(Flags *flags, ImportJob *job, Error *error) {
    CityInfo *info = &job->import.info;
    ADD_FLAGS(flags,
              {"--out", "DIR", .text = &job->out, .required = true, .help = "the city's folder"},
              {"--title", "TEXT", .text = &job->title,
               .help = "the city's name (default: the folder's)"});
    add_limit_flags(flags, &info->limits);
    ADD_FLAGS(flags, {"--json", .on = &job->json, .help = "print the summary as one JSON object"});
    if (!flags_parse(flags, error))
        return false;
    for (int i = 0; i < flags->count; i++)
        if (flags->given[i] && flags->table[i].text &&
            !check_not_overwritten(*flags->table[i].text, job->out, error))
            return false;
    return limits_check_order(info->limits, error) &&
           (!job->title || take_title(job->title, info, error));
}
