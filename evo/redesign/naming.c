#include "evo/redesign/naming.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* The stops that two lines share, as a share of those on either, for one to pass for the other. */
static const double LEAST_LIKENESS = 0.3;

enum { NO_LINE = -1 };

static double likeness(const Catalogue *catalogue, int line, const Route *route) {
    bool on_line[MAX_CITY_STOPS] = {false};
    int stops = 0, shared = 0;
    for (const Variant *v = catalogue->variants; v < catalogue->variants + catalogue->variant_count;
         v++)
        for (int p = 0; v->line == line && p < v->count; p++)
            for (int i = 0; i < v->patterns[p]->route.length; i++) {
                stops += !on_line[v->patterns[p]->route.stops[i]];
                on_line[v->patterns[p]->route.stops[i]] = true;
            }
    for (int i = 0; i < route->length; i++)
        shared += on_line[route->stops[i]];
    return (double)shared / (stops + route->length - shared);
}

/* Riders know a frequent line's name better than that of a trip a day, so it has a little more
 * claim to a new line. */
static double renown(const Catalogue *catalogue, int line) {
    double frequency = 0;
    for (int v = 0; v < catalogue->variant_count; v++)
        frequency += catalogue->variants[v].line == line ? 1 / catalogue->routes[v].headway : 0;
    return pow(frequency, 0.2);
}

typedef struct {
    double claim;
    int line, route;
} Match;

static int strongest_first(const void *a, const void *b) {
    const Match *first = a, *second = b;
    if (first->claim != second->claim)
        return first->claim < second->claim ? 1 : -1;
    return first->line != second->line ? first->line - second->line : first->route - second->route;
}

/* Each route's line in the catalogue, or NO_LINE. To be freed. */
static int *match_lines(const Catalogue *catalogue, const Network *network) {
    int *line_of = NEW(int, network->count), count = 0;
    bool *taken = NEW(bool, catalogue->line_count);
    for (int r = 0; r < network->count; r++) {
        int given = network->routes[r].given;
        line_of[r] = given ? catalogue->variants[given - 1].line : NO_LINE;
        if (given)
            taken[line_of[r]] = true;
    }
    Match *matches = NEW(Match, (size_t)catalogue->line_count * network->count);
    for (int line = 0; line < catalogue->line_count; line++)
        for (int r = 0; r < network->count && !taken[line]; r++) {
            const Route *route = &network->routes[r];
            double alike =
                line_of[r] == NO_LINE && route->length ? likeness(catalogue, line, route) : 0;
            if (alike >= LEAST_LIKENESS)
                matches[count++] = (Match){alike * renown(catalogue, line), line, r};
        }
    qsort(matches, (size_t)count, sizeof *matches, strongest_first);
    for (const Match *match = matches; match < matches + count; match++)
        if (!taken[match->line] && line_of[match->route] == NO_LINE) {
            taken[match->line] = true;
            line_of[match->route] = match->line;
        }
    free(matches);
    free(taken);
    return line_of;
}

static void add_route(Service *service, const ServiceProblem *problem, const Route *route,
                      const char *name) {
    if (route->given) {
        const Variant *variant = &problem->catalogue.variants[route->given - 1];
        for (int p = 0; p < variant->count; p++)
            service_add(service, variant->patterns[p])->headway =
                pattern_headway(variant->patterns[p], &problem->rules, route->headway);
        return;
    }
    Pattern *pattern =
        service_add(service, &(Pattern){.line = (char *)name,
                                        .headway = line_headway(&problem->choices, route),
                                        .route = {.length = route->length, .stops = route->stops}});
    if (pattern->route.stops[0] > pattern->route.stops[route->length - 1])
        route_reverse(&pattern->route);
}

static bool has_line(const Service *service, const char *name) {
    for (int p = 0; p < service->count; p++)
        if (strcmp(service->patterns[p].line, name) == 0)
            return true;
    return false;
}

/* Its fixed patterns, and the routes that bear its name. */
static void add_line(Service *service, const ServiceProblem *problem, const Network *network,
                     const int *line_of, const char *name) {
    const Catalogue *catalogue = &problem->catalogue;
    if (has_line(service, name))
        return;
    for (int p = 0; p < catalogue->fixed.count; p++)
        if (strcmp(catalogue->fixed.patterns[p].line, name) == 0)
            service_add(service, &catalogue->fixed.patterns[p]);
    for (int r = 0; r < network->count; r++)
        if (line_of[r] != NO_LINE && strcmp(catalogue->lines[line_of[r]].name, name) == 0)
            add_route(service, problem, &network->routes[r], name);
}

Service service_of_network(const ServiceProblem *problem, const Network *network) {
    const Catalogue *catalogue = &problem->catalogue;
    int *line_of = match_lines(catalogue, network), number = 0;
    Service service = {0};
    for (int p = 0; p < problem->today->count; p++)
        add_line(&service, problem, network, line_of, problem->today->patterns[p].line);
    for (int line = 0; line < catalogue->line_count; line++)
        add_line(&service, problem, network, line_of, catalogue->lines[line].name);
    for (int r = 0; r < network->count; r++) {
        if (line_of[r] != NO_LINE || !network->routes[r].length)
            continue;
        char name[16];
        do
            snprintf(name, sizeof name, "N%d", ++number);
        while (has_line(&service, name) || has_line(problem->today, name));
        add_route(&service, problem, &network->routes[r], name);
    }
    free(line_of);
    return service;
}
