#include "report/lines.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "report/service_figures.h"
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
    bool on_streets = !line->pattern || pattern_is_bus(line->pattern);
    line->calls = NEW(int, route->length);
    for (int i = 1; i < route->length; i++) {
        size_t hop = city_at(city, route->stops[i - 1], route->stops[i]);
        bool direct = !on_streets || city->link[hop] != NO_WAY || city->drive[hop] == NO_WAY;
        line->calls[i] = line->calls[i - 1] + (direct ? 1 : city->path_stops[hop] - 1);
    }
    line->path_length = route->length > 0 ? line->calls[route->length - 1] + 1 : 0;
    line->path = NEW(Stop, line->path_length);
    for (int i = 0; i < route->length; i++) {
        line->path[line->calls[i]] = route->stops[i];
        if (i > 0 && line->calls[i] > line->calls[i - 1] + 1)
            city_path(city, route->stops[i - 1], route->stops[i], line->path + line->calls[i - 1]);
    }
}

/* The colour that the line meets at the fewest stops, and of those the least used. */
static int freest_colour(const Line *line, bool (*passes)[COLOUR_COUNT], const int *uses) {
    int meetings[COLOUR_COUNT] = {0}, best = 0;
    for (int c = 0; c < COLOUR_COUNT; c++) {
        for (int i = 0; i < line->path_length; i++)
            meetings[c] += passes[line->path[i]][c];
        if (meetings[c] != meetings[best] ? meetings[c] < meetings[best] : uses[c] < uses[best])
            best = c;
    }
    return best;
}

static void draw_lines(Lines *lines) {
    bool(*passes)[COLOUR_COUNT] = allocate((size_t)lines->city->stops, sizeof *passes);
    int uses[COLOUR_COUNT] = {0}, *chosen = NEW(int, lines->count);
    for (Line *line = lines->lines; line < lines->lines + lines->count; line++) {
        trace_path(line, lines->city);
        int *colour = &chosen[line->first - lines->lines];
        line->colour = FIXED_COLOUR;
        if (line->fixed)
            continue;
        if (line->first == line)
            uses[ *colour = freest_colour(line, passes, uses)]++;
        for (int i = 0; i < line->path_length; i++)
            passes[line->path[i]][*colour] = true;
        line->colour = COLOURS[*colour];
    }
    free(passes);
    free(chosen);
}

Lines lines_of_routes(const Problem *problem, const Network *network, const FleetRules *rules) {
    Assignment assignment = assign_riders(problem, network);
    Lines lines = {.city = problem->city,
                   .assignment = assignment,
                   .count = assignment.count,
                   .lines = NEW(Line, assignment.count)};
    for (int r = 0; r < lines.count; r++) {
        Line *line = &lines.lines[r];
        *line = (Line){.route = assigned_route(problem, network, r),
                       .first = line,
                       .fixed = r >= network->count,
                       .label = line->id,
                       .riders = &assignment.routes[r]};
        snprintf(line->id, sizeof line->id, line->fixed ? "F%d" : "%d",
                 1 + (line->fixed ? r - network->count : r));
        line->fleet = route_fleet(line->route, lines.city, line->riders, rules);
        lines.buses += line->fixed ? 0 : line->fleet.buses;
    }
    lines.buses = ceil(lines.buses);
    lines.cost = lines.buses * rules->bus_hour_cost;
    draw_lines(&lines);
    return lines;
}

Lines lines_of_service(const JourneyModel *model, const Service *service, const FleetRules *rules) {
    const City *city = model->city;
    float *minutes = NEW(float, city_at(city, city->stops, 0));
    ServiceScore score = service_score(
        model, service, (ScoringOptions){.layover = rules->layover_minutes, .minutes = minutes});
    Lines lines = {.city = city,
                   .service = service,
                   .assignment = service_assignment(&score, service->count, city, minutes),
                   .count = service->count,
                   .lines = NEW(Line, service->count),
                   .buses = (double)score.whole_buses,
                   .cost = score.buses * rules->bus_hour_cost,
                   .figures = door_to_door_figures(service, &score)};
    int *line_of = NEW(int, service->count);
    const Line **firsts = NEW(const Line *, service_number_lines(service, line_of));
    for (int p = 0; p < service->count; p++) {
        Line *line = &lines.lines[p];
        const Pattern *pattern = &service->patterns[p];
        firsts[line_of[p]] = firsts[line_of[p]] ? firsts[line_of[p]] : line;
        *line = (Line){.route = &pattern->route,
                       .pattern = pattern,
                       .first = firsts[line_of[p]],
                       .fixed = !pattern_is_bus(pattern),
                       .label = pattern->line,
                       .riders = &lines.assignment.routes[p]};
        snprintf(line->id, sizeof line->id, "%d", p + 1);
        line->fleet = pattern_fleet(pattern, city, line->riders, rules);
    }
    free(line_of);
    free(firsts);
    service_score_free(&score);
    draw_lines(&lines);
    return lines;
}

void lines_free(Lines *lines) {
    for (int r = 0; r < lines->count; r++) {
        free(lines->lines[r].path);
        free(lines->lines[r].calls);
    }
    free(lines->lines);
    assignment_free(&lines->assignment);
    json_decref(lines->figures);
    *lines = (Lines){0};
}

json_t *line_figures(const Line *line, const City *city) {
    const Fleet *fleet = &line->fleet;
    const Pattern *pattern = line->pattern;
    double minutes =
        pattern ? pattern_minutes(pattern, city) : to_minutes(route_ticks(line->route, city));
    json_t *object = json_pack(
        "{so sb sb si sf so so}", "route", json_text(line->label), "fixed", line->fixed, "one_way",
        line->route->one_way, "stops", line->route->length, "minutes", minutes, "boardings",
        json_rounded(fleet->boardings, 10), "peak_load", json_rounded(fleet->peak_load, 10));
    if (pattern)
        json_put(object, "mode", json_text(pattern->mode));
    if (pattern || !line->fixed)
        json_put(object, "headway",
                 json_rounded(pattern ? pattern->headway : fleet->headway_seconds / 60.0, 10));
    if (!line->fixed) {
        json_put(object, "buses", json_real(fleet->buses));
        json_put(object, "cost_per_hour", json_real(fleet->cost));
    }
    return object;
}
