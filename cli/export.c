#include <stdio.h>

#include "api/export.h"
#include "cli/commands.h"
#include "cli/messages.h"
#include "cli/metrics.h"
#include "cli/problem_flags.h"
#include "cli/service_flags.h"
#include "cli/written.h"

static void add_export_flags(Flags *flags, ExportOptions *options, int *format, bool *json) {
    FeedRequest *feed = &options->feed;
    ADD_FLAGS(flags,
              {"FORMAT", .choice = format, .choices = EXPORT_FORMATS, .help = "what to write"});
    add_problem_flags(flags, &options->score.problem);
    ADD_FLAGS(flags,
              {"ROUTES", .text = &options->path, .help = "the service.csv or route file to write"},
              {"--out", "FILE", .text = &options->out, .required = true,
               .help = "a .geojson file, or for gtfs a .zip"},
              {"--json", .on = json, .help = "describe the result as one JSON object"});
    add_service_flags(flags, &options->score.service);
    add_fleet_flags(flags, &options->fleet);
    ADD_FLAGS(flags,
              {"--agency", "NAME", .text = &feed->agency,
               .help = "gtfs: the operator (default the city's name)"},
              {"--agency-url", "URL", .text = &feed->agency_url, .fallback = feed->agency_url,
               .help = "gtfs: its web site"},
              {"--timezone", "ZONE", .text = &feed->timezone,
               .help = "gtfs: such as America/Toronto (default a guess from the longitude)"},
              {"--hours", "FROM-TO", .text = &feed->hours, .fallback = feed->hours,
               .help = "gtfs: when buses set out"},
              {"--start-date", "YYYY-MM-DD", .text = &feed->start_date,
               .help = "gtfs: the first day of a year's service (default today)"});
}

static bool check_flags(const Flags *flags, int format, Error *error) {
    static const char *const for_gtfs[] = {"--agency", "--agency-url", "--timezone", "--hours",
                                           "--start-date"};
    for (int i = 0; format != EXPORT_GTFS && i < COUNT_OF(for_gtfs); i++)
        if (flags_given(flags, for_gtfs[i]))
            return fail_input(error, "%s goes with export gtfs", for_gtfs[i]);
    return true;
}

static void print_summary(const json_t *result) {
    const char *out = written_path(result);
    if (is_set(result, "buses_estimated"))
        printf("Wrote %s. Routes: %zu. Buses that the demand would need: %.0f, at a cost of %.0f "
               "an hour%s.\n",
               out, json_array_size(json_object_get(result, "routes")), figure(result, "buses"),
               figure(result, "cost_per_hour"),
               is_set(result, "demand_modelled") ? ", for modelled demand" : "");
    else
        printf("Wrote %s. Lines: %.0f. Buses in service: %.1f, or %.0f whole ones.\n", out,
               figure(result, "line_count"), figure(result, "buses_in_service"),
               figure(result, "whole_buses"));
}

Status run_export(Flags *flags, Error *error) {
    ExportOptions options = export_defaults();
    int format = 0;
    bool json = false;
    add_export_flags(flags, &options, &format, &json);
    if (!flags_parse(flags, error) || !check_flags(flags, format, error))
        return status_of(error);

    options.format = (ExportFormat)format;
    Notes notes = {0};
    json_t *result = export_file(&options, &notes, error);
    return show_written(result, &notes, json, print_summary, error);
}
