#include "transit/model/service.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static void *copy_of(const void *items, int count, size_t size) {
    return items ? memcpy(allocate((size_t)count, size), items, (size_t)count * size) : NULL;
}

Pattern *service_add(Service *service, const Pattern *pattern) {
    Pattern copy = *pattern; /* which may be one of the service's own */
    copy.line = format_text("%s", copy.line);
    copy.mode = format_text("%s", copy.mode ? copy.mode : "bus");
    copy.route.stops = copy_of(copy.route.stops, copy.route.length, sizeof(Stop));
    copy.minutes = copy_of(copy.minutes, copy.route.length - 1, sizeof(double));
    if (service->count == service->capacity) {
        service->patterns =
            reallocate(service->patterns, 2 * (size_t)service->count + 16, sizeof(Pattern));
        service->capacity = 2 * service->count + 16;
    }
    service->patterns[service->count] = copy;
    return &service->patterns[service->count++];
}

void service_free(Service *service) {
    for (int p = 0; p < service->count; p++) {
        Pattern *pattern = &service->patterns[p];
        free(pattern->line);
        free(pattern->mode);
        free(pattern->route.stops);
        free(pattern->minutes);
    }
    free(service->patterns);
    *service = (Service){0};
}

bool pattern_is_bus(const Pattern *pattern) {
    return !pattern->mode || strcmp(pattern->mode, "bus") == 0;
}

int mode_route_type(const char *mode) {
    static const struct {
        const char *mode;
        int type;
    } TYPES[] = {{"tram", 0},        {"subway", 1},    {"metro", 1},       {"rail", 2},
                 {"train", 2},       {"bus", 3},       {"ferry", 4},       {"cable_tram", 5},
                 {"aerial_lift", 6}, {"funicular", 7}, {"trolleybus", 11}, {"monorail", 12},
                 {"fixed_bus", 3}};
    for (int i = 0; i < COUNT_OF(TYPES); i++)
        if (strcmp(mode, TYPES[i].mode) == 0)
            return TYPES[i].type;
    return -1;
}

double pattern_hop_minutes(const Pattern *pattern, const City *city, int hop) {
    const Stop *stops = pattern->route.stops;
    return pattern->minutes ? pattern->minutes[hop]
                            : to_minutes(city_hop(city, stops[hop], stops[hop + 1]));
}

int pattern_headway_seconds(const Pattern *pattern) {
    return (int)fmax(1, round(60 * pattern->headway));
}

double pattern_minutes(const Pattern *pattern, const City *city) {
    double minutes = 0;
    for (int hop = 0; hop + 1 < pattern->route.length; hop++)
        minutes += pattern_hop_minutes(pattern, city, hop);
    return minutes;
}

double pattern_buses(const Pattern *pattern, const City *city, double layover_minutes) {
    if (!pattern_is_bus(pattern))
        return 0;
    int directions = pattern->route.one_way ? 1 : 2;
    return directions * (pattern_minutes(pattern, city) + layover_minutes) / pattern->headway;
}

double service_buses(const Service *service, const City *city, double layover_minutes) {
    double buses = 0;
    for (int p = 0; p < service->count; p++)
        buses += pattern_buses(&service->patterns[p], city, layover_minutes);
    return buses;
}

static int by_line(const void *a, const void *b) {
    const Pattern *p = *(const Pattern *const *)a, *q = *(const Pattern *const *)b;
    int order = strcmp(p->line, q->line);
    return order ? order : (p > q) - (p < q);
}

int service_number_lines(const Service *service, int *line_of) {
    const Pattern **sorted = NEW(const Pattern *, service->count);
    for (int p = 0; p < service->count; p++)
        sorted[p] = &service->patterns[p];
    qsort(sorted, (size_t)service->count, sizeof(const Pattern *), by_line);
    for (int i = 0, first = 0; i < service->count; i++) {
        if (strcmp(sorted[i]->line, sorted[first]->line) != 0)
            first = i;
        line_of[sorted[i] - service->patterns] = (int)(sorted[first] - service->patterns);
    }
    free(sorted);
    int lines = 0;
    for (int p = 0; p < service->count; p++) /* each holds the first pattern of its line */
        line_of[p] = line_of[p] == p ? lines++ : line_of[line_of[p]];
    return lines;
}

long whole_buses(double buses) {
    return (long)ceil(buses - 1e-6);
}

long service_whole_buses(const Service *service, const City *city, double layover_minutes) {
    int *line_of = NEW(int, service->count), lines = service_number_lines(service, line_of);
    double *buses = NEW(double, lines);
    for (int p = 0; p < service->count; p++)
        buses[line_of[p]] += pattern_buses(&service->patterns[p], city, layover_minutes);
    long whole = 0;
    for (int line = 0; line < lines; line++)
        whole += whole_buses(buses[line]);
    free(line_of);
    free(buses);
    return whole;
}
