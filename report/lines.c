#include "report/lines.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "report/values.h"

/* The most distinct come first. */
static const char *const COLOURS[] = {
    "D7263D", "1668C1", "178A4C", "E06C00", "8437B5", "008C9E", "D6338A",
    "8A5A2B", "7C8A00", "22307A", "8E1538", "5D6BE8", "0B5D46", "B08300",
    "B457D1", "2491D9", "DB5C55", "4C9A2A", "5B2A6B", "A63F0D",
};
static const char FIXED_COLOUR[] = "3A414B";
enum { COLOUR_COUNT = COUNT_OF(COLOURS) };

static void trace_path(Line *line, const City *city) {
    const Route *route = line->route;
    line->calls = NEW(int, route->length);
    for (int i = 1; i < route->length; i++) {
        size_t hop = city_at(city, route->stops[i - 1], route->stops[i]);
        line->calls[i] =
            line->calls[i - 1] + (city->link[hop] != NO_WAY ? 1 : city->path_stops[hop] - 1);
    }
    line->path_length = route->length > 0 ? line->calls[route->length - 1] + 1 : 0;
    line->path = NEW(Stop, line->path_length);
    for (int i = 0; i < route->length; i++) {
        line->path[line->calls[i]] = route->stops[i];
        if (i > 0 && line->calls[i] > line->calls[i - 1] + 1)
            city_path(city, route->stops[i - 1], route->stops[i], line->path + line->calls[i - 1]);
    }
}

/* Each route takes the colour that it meets at the fewest stops, and of those the least used. */
static void choose_colours(Line *lines, int count, int stops) {
    bool(*passes)[COLOUR_COUNT] = allocate((size_t)stops, sizeof *passes);
    int uses[COLOUR_COUNT] = {0};
    for (Line *line = lines; line < lines + count; line++) {
        int meetings[COLOUR_COUNT] = {0}, best = 0;
        for (int c = 0; c < COLOUR_COUNT; c++) {
            for (int i = 0; i < line->path_length; i++)
                meetings[c] += passes[line->path[i]][c];
            if (meetings[c] != meetings[best] ? meetings[c] < meetings[best] : uses[c] < uses[best])
                best = c;
        }
        for (int i = 0; i < line->path_length; i++)
            passes[line->path[i]][best] = true;
        uses[best]++;
        line->colour = COLOURS[best];
    }
    free(passes);
}

Lines lines_new(const Problem *problem, const Network *network, const FleetRules *rules) {
    const City *city = problem->city;
    Assignment assignment = assign_riders(problem, network);
    Lines lines = {.city = city,
                   .assignment = assignment,
                   .count = assignment.count,
                   .lines = NEW(Line, assignment.count)};
    for (int r = 0; r < lines.count; r++) {
        Line *line = &lines.lines[r];
        *line = (Line){.route = assigned_route(problem, network, r),
                       .fixed = r >= network->count,
                       .colour = FIXED_COLOUR,
                       .riders = &assignment.routes[r]};
        snprintf(line->label, sizeof line->label, line->fixed ? "F%d" : "%d",
                 1 + (line->fixed ? r - network->count : r));
        line->service = route_fleet(line->route, city, line->riders, rules);
        lines.buses += line->fixed ? 0 : line->service.buses;
        trace_path(line, city);
    }
    lines.buses = ceil(lines.buses);
    lines.cost = lines.buses * rules->bus_hour_cost;
    choose_colours(lines.lines, network->count, city->stops);
    return lines;
}

void lines_free(Lines *lines) {
    for (int r = 0; r < lines->count; r++) {
        free(lines->lines[r].path);
        free(lines->lines[r].calls);
    }
    free(lines->lines);
    assignment_free(&lines->assignment);
    *lines = (Lines){0};
}

json_t *line_figures(const Line *line, const City *city) {
    const Fleet *service = &line->service;
    json_t *object = json_pack("{ss sb sb si sf so so}", "route", line->label, "fixed", line->fixed,
                               "one_way", line->route->one_way, "stops", line->route->length,
                               "minutes", to_minutes(route_ticks(line->route, city)), "boardings",
                               json_rounded(service->boardings, 10), "peak_load",
                               json_rounded(service->peak_load, 10));
    if (!line->fixed) {
        json_put(object, "headway", json_rounded(service->headway_seconds / 60.0, 10));
        json_put(object, "buses", json_real(service->buses));
        json_put(object, "cost_per_hour", json_real(service->cost));
    }
    return object;
}
