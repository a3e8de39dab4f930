/* All that the page shows, as JSON. */
#include "report/report.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "report/city_data.h"
#include "report/journey_data.h"
#include "report/lines.h"
#include "report/sensitivity.h"
#include "report/trips.h"
#include "report/values.h"
#include "transit/eval/score.h"

enum { MAX_PROGRESS_POINTS = 1000 };

static json_t *line_data(const Line *line, const City *city) {
    json_t *path = json_array(), *calls = json_array();
    for (int i = 0; i < line->path_length; i++)
        json_push(path, json_integer(line->path[i]));
    for (int i = 0; i < line->route->length; i++)
        json_push(calls, json_integer(line->calls[i]));
    int hops = line->route->length - 1;
    json_t *object =
        json_pack("{ss ss so so so so}", "id", line->id, "colour", line->colour, "path", path,
                  "calls", calls, "out", json_numbers(line->riders->out, hops), "back",
                  json_numbers(line->riders->back, hops));
    if (line->pattern) {
        json_t *minutes = json_array();
        for (int hop = 0; hop < hops; hop++)
            json_push(minutes, json_real(pattern_hop_minutes(line->pattern, city, hop)));
        json_put(object, "hop_minutes", minutes);
        json_put(object, "own_minutes", json_boolean(line->pattern->minutes));
    }
    return object;
}

static void add_lines(json_t *summary, const Lines *lines) {
    json_t *routes = json_array();
    int count = 0;
    for (int r = 0; r < lines->count; r++) {
        json_push(routes, line_figures(&lines->lines[r], lines->city));
        count += !lines->lines[r].fixed;
    }
    json_put(summary, "route_count", json_integer(count));
    json_put(summary, "buses", json_integer((json_int_t)lines->buses));
    json_put(summary, "cost_per_hour", json_real(lines->cost));
    json_put(summary, "routes", routes);
}

static void add_route_figures(json_t *summary, const Score *score) {
    static const char *const shares[] = {"d0", "d1", "d2", "dun"};
    json_put(summary, "mean_trip_time", json_real(score->outcome.trip_minutes));
    json_put(summary, "total_route_time", json_real(score->outcome.route_minutes));
    for (int i = 0; i < COUNT_OF(shares); i++)
        json_put(summary, shares[i], json_real(score->transfers[i]));
    json_put(summary, "unconnected_pairs", json_integer(score->outcome.unconnected_pairs));
    json_put(summary, "cost", json_real(score->outcome.cost));
    json_put(summary, "feasible", json_boolean(score->feasible));
}

static json_t *faults_data(const Score *score) {
    if (score->existing)
        return json_pack("{sb}", "exempt", true);
    return json_pack("{si si si si si}", "extra_routes", score->routes_outside_limit, "lengths",
                     score->outcome.stops_outside_limits, "repeats", score->routes_repeating_a_stop,
                     "ends", score->ends_not_terminal, "skips", score->hops_without_link);
}

static json_t *network_data(const Problem *problem, const NamedNetwork *named, const Lines *lines) {
    const City *city = problem->city;
    json_t *drawn = json_array(), *stops = trips_by_stop(city, lines->assignment.minutes);
    for (int r = 0; r < lines->count; r++)
        json_push(drawn, line_data(&lines->lines[r], city));
    json_put(stops, "boardings", json_numbers(lines->assignment.boardings, city->stops));
    json_t *summary = json_pack("{so}", "name", json_text(named->name));
    json_t *network = json_pack("{so so so so}", "summary", summary, "lines", drawn, "stops", stops,
                                "histogram", trips_histogram(city, lines->assignment.minutes));
    bool today =
        strcmp(named->name, "Today") == 0 ||
        (named->network && problem->existing && network_hash(named->network) == problem->existing);
    if (named->service) {
        json_object_update(summary, lines->figures);
    } else {
        Score score = score_network(problem, named->network);
        add_route_figures(summary, &score);
        json_put(network, "faults", faults_data(&score));
    }
    json_put(summary, "today", json_boolean(today));
    json_put(summary, "buses_estimated", json_boolean(named->network));
    add_lines(summary, lines);
    return network;
}

static void add_sensitivity(json_t *networks, const Report *report) {
    const Service *services[MAX_REPORT_NETWORKS];
    for (int n = 0; n < report->network_count; n++)
        services[n] = report->networks[n].service;
    json_t *results =
        sensitivity(report->problem->city, report->perception, services, report->network_count);
    for (size_t n = 0; n < json_array_size(results); n++)
        json_object_set(json_object_get(json_array_get(networks, n + 1), "summary"), "sensitivity",
                        json_array_get(results, n));
    json_decref(results);
}

/* Holds the journeys of two networks at a time, as each has one for every pair of stops. */
static json_t *networks_data(const Report *report, const FleetRules *rules) {
    const Problem *problem = report->problem;
    JourneyModel *model = NULL;
    if (report->networks[0].service)
        model =
            journey_model_new(problem->city, report->perception, (JourneyOptions){.exact = true});
    json_t *networks = json_array();
    Lines first = {0};
    for (int n = 0; n < report->network_count; n++) {
        const NamedNetwork *named = &report->networks[n];
        Lines lines = model ? lines_of_service(model, named->service, rules)
                            : lines_of_routes(problem, named->network, rules);
        json_t *network = network_data(problem, named, &lines);
        json_push(networks, network);
        if (n == 0) {
            first = lines;
            continue;
        }
        json_put(network, "change",
                 trips_compare(problem->city, first.assignment.minutes, lines.assignment.minutes));
        lines_free(&lines);
    }
    lines_free(&first);
    journey_model_free(model);
    if (report->networks[0].service && report->network_count > 1)
        add_sensitivity(networks, report);
    return networks;
}

/* A long search is thinned to the last row of each slice of its time, and its first. */
static json_t *progress_data(const ProgressRow *rows, int count) {
    json_t *points = json_array();
    double slice = count > MAX_PROGRESS_POINTS ? rows[count - 1].seconds / MAX_PROGRESS_POINTS : 0;
    for (int i = 0; i < count; i++) {
        ProgressRow row = rows[i];
        if (slice > 0 && i > 0 && i + 1 < count &&
            floor(row.seconds / slice) == floor(rows[i + 1].seconds / slice))
            continue;
        double values[] = {row.seconds, row.cost, row.trip_minutes, row.route_minutes};
        json_push(points, json_numbers(values, COUNT_OF(values)));
    }
    return points;
}

static json_t *front_data(const FrontRow *rows, int count) {
    json_t *points = json_array();
    for (int i = 0; i < count; i++)
        json_push(points, json_numbers((double[]){rows[i].route_minutes, rows[i].trip_minutes}, 2));
    return points;
}

static json_t *settings_data(const Report *report, const FleetRules *rules) {
    const Problem *problem = report->problem;
    json_t *settings =
        json_pack("{sf sf sf sf sf sf sf}", "transfer_penalty", to_minutes(problem->transfer),
                  "alpha", problem->alpha, "demand_hours", rules->demand_hours, "bus_capacity",
                  rules->bus_capacity, "max_headway", rules->max_headway, "layover",
                  rules->layover_minutes, "bus_cost", rules->bus_hour_cost);
    if (report->networks[0].service) {
        json_put(settings, "transfer_penalty", json_real(report->perception.transfer_penalty));
        json_put(settings, "wait_weight", json_real(report->perception.wait_weight));
        json_put(settings, "walk_weight", json_real(report->perception.walk_weight));
    }
    return settings;
}

json_t *report_data(const Report *report, const Surroundings *surroundings) {
    const City *city = report->problem->city;
    FleetRules rules = report->rules ? *report->rules : default_fleet_rules();
    json_t *data = json_object();
    json_put(data, "title", json_text(report->title ? report->title : "Bus network"));
    json_put(data, "city", city_data(city, &surroundings->map));
    if (report->networks[0].service)
        json_put(data, "journeys",
                 journey_data(city, &surroundings->census, report->centre ? *report->centre : -1));
    json_put(data, "settings", settings_data(report, &rules));
    json_put(data, "door_to_door", json_boolean(report->networks[0].service));
    json_put(data, "city_has_service", json_boolean(report->city_has_service));
    json_put(data, "networks", networks_data(report, &rules));
    json_put(data, "progress", progress_data(report->progress, report->progress_count));
    json_put(data, "front", front_data(report->front, report->front_count));
    return data;
}
