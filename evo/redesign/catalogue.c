#include "evo/redesign/catalogue.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "evo/start.h"

static bool is_kept(const Pattern *pattern, const LineRules *rules) {
    for (int i = 0; i < rules->keep_count; i++)
        if (strcmp(pattern->line, rules->keep[i]) == 0)
            return true;
    return false;
}

static bool may_change(const Pattern *pattern, const LineRules *rules) {
    return pattern_is_bus(pattern) && !is_kept(pattern, rules);
}

static bool check_kept(const Service *today, const LineRules *rules, Error *error) {
    for (int i = 0; i < rules->keep_count; i++) {
        bool found = false;
        for (int p = 0; p < today->count; p++)
            found = found || strcmp(today->patterns[p].line, rules->keep[i]) == 0;
        if (!found)
            return fail_input(error, "`keep`: today's service has no line '%s'", rules->keep[i]);
    }
    return true;
}

static int line_called(Catalogue *catalogue, const char *name) {
    for (int line = 0; line < catalogue->line_count; line++)
        if (strcmp(catalogue->lines[line].name, name) == 0)
            return line;
    catalogue->lines[catalogue->line_count] = (GivenLine){.name = name};
    return catalogue->line_count++;
}

static double drive_minutes(const City *city, int from, int to) {
    Ticks drive = city->drive[city_at(city, from, to)];
    return drive == NO_WAY ? MAX_LINK_MINUTES : to_minutes(drive);
}

static Stop last_stop(const Pattern *pattern) {
    return pattern->route.stops[pattern->route.length - 1];
}

/* Whether its bus ends about where it began, ready for the next run. */
static bool returns(const Pattern *pattern, const City *city) {
    return !pattern->route.one_way ||
           drive_minutes(city, last_stop(pattern), pattern->route.stops[0]) <=
               pattern_minutes(pattern, city) / 4;
}

/* The unpaired pattern of the same line that best takes this one's bus back, or -1. */
static int way_back(const Service *service, int own, const bool *paired, const City *city) {
    const Pattern *out = &service->patterns[own];
    double least = drive_minutes(city, last_stop(out), out->route.stops[0]) / 2;
    int best = -1;
    for (int p = 0; p < service->count; p++) {
        const Pattern *back = &service->patterns[p];
        if (paired[p] || !pattern_is_bus(back) || strcmp(back->line, out->line) != 0 ||
            returns(back, city))
            continue;
        double ratio = fmax(back->headway / out->headway, out->headway / back->headway);
        double empty = drive_minutes(city, last_stop(out), back->route.stops[0]) +
                       drive_minutes(city, last_stop(back), out->route.stops[0]);
        if (empty + log(ratio) < least) {
            least = empty + log(ratio);
            best = p;
        }
    }
    return best;
}

static int most_frequent(const Service *service, const bool *paired) {
    int best = -1;
    for (int p = 0; p < service->count; p++)
        if (!paired[p] &&
            (best < 0 || service->patterns[p].headway < service->patterns[best].headway))
            best = p;
    return best;
}

static bool same_pattern(const Pattern *a, const Pattern *b, const City *city) {
    bool same = a->route.one_way == b->route.one_way && a->route.length == b->route.length &&
                memcmp(a->route.stops, b->route.stops, (size_t)a->route.length * sizeof(Stop)) == 0;
    for (int hop = 0; same && hop + 1 < a->route.length; hop++)
        same = pattern_hop_minutes(a, city, hop) == pattern_hop_minutes(b, city, hop);
    return same;
}

/* Today's variant with the same patterns that the start does not have yet, or NULL. */
static Variant *todays_twin(const Catalogue *catalogue, const Variant *variant, const City *city) {
    const Pattern *const *own = variant->patterns;
    for (Variant *twin = catalogue->variants; twin < catalogue->variants + catalogue->variant_count;
         twin++) {
        if (!twin->today || twin->in_start || twin->line != variant->line ||
            twin->count != variant->count)
            continue;
        for (int turn = 0; turn < twin->count; turn++)
            if (same_pattern(twin->patterns[0], own[turn], city) &&
                (twin->count == 1 || same_pattern(twin->patterns[1], own[!turn], city)))
                return twin;
    }
    return NULL;
}

static void add_to_start(Catalogue *catalogue, Variant variant, const City *city,
                         const LineRules *rules) {
    double headway = variant.patterns[0]->headway;
    Variant *twin = todays_twin(catalogue, &variant, city);
    bool as_today = twin && twin->patterns[0]->headway == headway;
    if (!twin)
        *(twin = &catalogue->variants[catalogue->variant_count++]) = variant;
    LineChoices choices = {.headway_count = rules->headway_count, .headways = rules->headways};
    twin->in_start = true;
    twin->start_headway = as_today ? 0 : nearest_headway(&choices, headway);
}

static void add_variants(Catalogue *catalogue, const Service *service, bool today, const City *city,
                         const LineRules *rules) {
    bool *paired = NEW(bool, service->count);
    for (int p = 0; p < service->count; p++)
        paired[p] = !may_change(&service->patterns[p], rules);
    for (int p; (p = most_frequent(service, paired)) >= 0;) {
        const Pattern *pattern = &service->patterns[p];
        paired[p] = true;
        Variant variant = {line_called(catalogue, pattern->line), 1, {pattern}, .today = today};
        int back = returns(pattern, city) ? -1 : way_back(service, p, paired, city);
        if (back >= 0) {
            paired[back] = true;
            variant.patterns[variant.count++] = &service->patterns[back];
        }
        if (!today) {
            add_to_start(catalogue, variant, city, rules);
            continue;
        }
        catalogue->variants[catalogue->variant_count++] = variant;
        catalogue->lines[variant.line].todays_variants++;
        catalogue->lines[variant.line].regular |= is_regular(pattern->headway, rules);
    }
    free(paired);
}

/* One that cannot be made simple gets a single stop, which no move redraws. */
static void make_route(Catalogue *catalogue, int v, const City *city, const City *streets) {
    const Variant *variant = &catalogue->variants[v];
    const Pattern *pattern = variant->patterns[0];
    Route *route = network_add(&catalogue->stops);
    simplify_route(&pattern->route, streets, route);
    if (!route->length)
        route->stops[route->length++] = pattern->route.stops[0];
    route->given = (uint16_t)(v + 1);
    route->headway = variant->today ? 0 : variant->start_headway;
    bool extra_trip = variant->count == 1 && !returns(pattern, city) &&
                      catalogue->lines[variant->line].todays_variants > 1;
    catalogue->routes[v] = (GivenRoute){*route, pattern->headway, variant->today && extra_trip};
}

int count_bus_lines(const Service *service) {
    int *line_of = NEW(int, service->count), count = 0;
    bool *seen = NEW(bool, service_number_lines(service, line_of));
    for (int p = 0; p < service->count; p++) {
        bool bus = pattern_is_bus(&service->patterns[p]);
        count += bus && !seen[line_of[p]];
        seen[line_of[p]] |= bus;
    }
    free(line_of);
    free(seen);
    return count;
}

bool catalogue_open(Catalogue *catalogue, const Service *today, const Service *start,
                    const City *city, const City *streets, const LineRules *rules, Error *error) {
    *catalogue = (Catalogue){0};
    if (!check_kept(today, rules, error))
        return false;
    int most = today->count + start->count;
    if (most > 2 * MAX_ROUTES)
        return fail_input(error, "a service of more than %d patterns cannot be redesigned",
                          MAX_ROUTES);
    catalogue->lines = NEW(GivenLine, most);
    catalogue->variants = NEW(Variant, most);
    catalogue->routes = NEW(GivenRoute, most);
    for (int p = 0; p < today->count; p++)
        if (!may_change(&today->patterns[p], rules))
            service_add(&catalogue->fixed, &today->patterns[p]);
    catalogue->kept_lines = count_bus_lines(&catalogue->fixed);
    add_variants(catalogue, today, true, city, rules);
    add_variants(catalogue, start, false, city, rules);
    catalogue->stops = network_new(catalogue->variant_count, city->stops);
    for (int v = 0; v < catalogue->variant_count; v++)
        make_route(catalogue, v, city, streets);
    return true;
}

void catalogue_free(Catalogue *catalogue) {
    service_free(&catalogue->fixed);
    free(catalogue->lines);
    free(catalogue->variants);
    free(catalogue->routes);
    network_free(&catalogue->stops);
}
