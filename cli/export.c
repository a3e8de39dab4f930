#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/commands.h"
#include "cli/metrics.h"
#include "cli/problem_flags.h"
#include "cli/service_flags.h"
#include "cli/titles.h"
#include "report/geojson.h"
#include "report/gtfs.h"
#include "report/values.h"

enum { FORMAT_GEOJSON, FORMAT_GTFS };
static const char *const formats[] = {[FORMAT_GEOJSON] = "geojson", [FORMAT_GTFS] = "gtfs", NULL};

typedef struct {
    int format;
    ProblemFlags problem;
    FleetRules rules;
    FeedRequest feed;
    const char *routes, *out;
    bool json;
} Request;

static void add_export_flags(Flags *flags, Request *request) {
    FeedRequest *feed = &request->feed;
    ADD_FLAGS(flags,
              {"FORMAT", .choice = &request->format, .choices = formats, .help = "what to write"});
    add_problem_flags(flags, &request->problem);
    ADD_FLAGS(flags, {"ROUTES", .text = &request->routes, .help = "the network to write"},
              {"--out", "FILE", .text = &request->out, .required = true,
               .help = "a .geojson file, or for gtfs a .zip"},
              {"--json", .on = &request->json, .help = "describe the result as one JSON object"});
    add_fleet_flags(flags, &request->rules);
    ADD_FLAGS(flags,
              {"--agency", "NAME", .text = &feed->agency,
               .help = "gtfs: the operator (default the city's name)"},
              {"--agency-url", "URL", .text = &feed->url, .fallback = "https://example.com",
               .help = "gtfs: its web site"},
              {"--timezone", "ZONE", .text = &feed->timezone,
               .help = "gtfs: such as America/Toronto (default a guess from the longitude)"},
              {"--hours", "FROM-TO", .text = &feed->hours, .fallback = "06:00-22:00",
               .help = "gtfs: when buses set out"},
              {"--start-date", "YYYY-MM-DD", .text = &feed->start_date,
               .help = "gtfs: the first day of a year's service (default today)"});
}

static bool check_flags(const Flags *flags, const Request *request, Error *error) {
    static const char *const for_gtfs[] = {"--agency", "--agency-url", "--timezone", "--hours",
                                           "--start-date"};
    for (int i = 0; request->format != FORMAT_GTFS && i < COUNT_OF(for_gtfs); i++)
        if (flags_given(flags, for_gtfs[i]))
            return fail_input(error, "%s goes with export gtfs", for_gtfs[i]);
    return true;
}

static bool check_positions(const Request *request, const City *city, Error *error) {
    if (city->position_kind == POSITIONS_GEOGRAPHIC)
        return true;
    return fail_at(error, request->problem.city, 0,
                   "export %s needs real coordinates, each stop's latitude and longitude, but %s; "
                   "'routeloom report' draws any city",
                   formats[request->format],
                   city->position_kind == POSITIONS_NONE
                       ? "this city has no positions"
                       : "this city's are on a plane (if they are degrees, put \"positions\": "
                         "\"geographic\" in its city.json)");
}

static bool write_feed(const Request *request, const Lines *lines, Error *error) {
    int included = 0;
    for (int r = 0; r < lines->count; r++)
        included += gtfs_includes(&lines->lines[r]);
    if (included == 0)
        return fail_at(error, request->routes, 0, "a feed needs a route of at least two stops");

    FeedRequest wanted = request->feed;
    char *title = city_title(request->problem.city);
    wanted.agency = wanted.agency ? wanted.agency : title;
    Feed feed;
    bool ok = feed_settle(&feed, &wanted, lines->city, error) &&
              gtfs_write(lines, &feed, request->out, error);
    if (ok && !wanted.timezone)
        fprintf(stderr, "note: the time zone is %s, by the longitude; set it with --timezone\n",
                feed.timezone);
    if (ok && included < lines->count)
        fprintf(stderr, "note: the feed leaves out fixed routes and those of one stop: %d in all\n",
                lines->count - included);
    free(title);
    return ok;
}

static void announce(const Request *request, const Lines *lines) {
    json_t *routes = json_array();
    double headway = INFINITY;
    for (const Line *line = lines->lines; line < lines->lines + lines->count; line++) {
        if (request->format != FORMAT_GTFS || gtfs_includes(line))
            json_push(routes, line_figures(line, lines->city));
        if (!line->fixed)
            headway = fmin(headway, line->service.headway_seconds / 60.0);
    }
    note_shortest_headway(headway, &request->rules);
    bool modelled = lines->city->demand_modelled;
    json_t *object =
        json_pack("{so ss sb sI sf so}", "out", json_text(request->out), "format",
                  formats[request->format], "demand_modelled", modelled, "buses",
                  (json_int_t)lines->buses, "cost_per_hour", lines->cost, "routes", routes);
    if (request->json)
        print_json(object);
    else
        printf("Wrote %s. Routes: %zu. Buses: %.0f, at a cost of %.0f an hour%s.\n", request->out,
               json_array_size(routes), lines->buses, lines->cost,
               modelled ? ", for modelled demand" : "");
    json_decref(object);
}

static bool deliver(const Request *request, const Problem *problem, const Network *network,
                    Error *error) {
    Lines lines = lines_new(problem, network, &request->rules);
    bool ok = request->format == FORMAT_GTFS
                  ? write_feed(request, &lines, error)
                  : geojson_write(&lines, &request->rules, request->out, error);
    if (ok)
        announce(request, &lines);
    lines_free(&lines);
    return ok;
}

Status run_export(Flags *flags, Error *error) {
    Request request = {0};
    add_export_flags(flags, &request);
    Problem problem;
    if (!flags_parse(flags, error) || !check_flags(flags, &request, error) ||
        !load_problem(&problem, &request.problem, FOR_SCORING, error))
        return status_of(error);

    Network network = {0};
    bool ok = check_positions(&request, problem.city, error) &&
              load_given_routes(&network, request.routes, problem.city, &request.problem, error) &&
              deliver(&request, &problem, &network, error);
    network_free(&network);
    unload_problem(&problem);
    return ok ? STATUS_DONE : status_of(error);
}
