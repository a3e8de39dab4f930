#include "test/support/service_rules.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "transit/eval/service_score.h"

static const double SLACK = 1e-6;

const LineRules PLAIN_RULES = {.perception = {1, 2, 5},
                               .headway_count = 6,
                               .headways = {4, 6, 10, 15, 30, 60},
                               .max_line_minutes = 90,
                               .max_detour = INFINITY,
                               .demand_hours = 1,
                               .max_walk = 6.5,
                               .max_loss = INFINITY,
                               .most_changes = -1};

typedef struct {
    const City *city;
    const Service *today, *plan;
    const LineRules *rules;
} Case;

static bool has_pattern(const Service *service, const Pattern *pattern, bool same_headway) {
    for (int p = 0; p < service->count; p++) {
        const Pattern *own = &service->patterns[p];
        if (!strcmp(own->line, pattern->line) && !strcmp(own->mode, pattern->mode) &&
            own->route.one_way == pattern->route.one_way &&
            own->route.length == pattern->route.length &&
            !memcmp(own->route.stops, pattern->route.stops,
                    (size_t)own->route.length * sizeof(Stop)) &&
            (!same_headway || own->headway == pattern->headway))
            return true;
    }
    return false;
}

static const char *check_new_line(const Case *c, const Pattern *pattern) {
    const LineRules *rules = c->rules;
    const Route *route = &pattern->route;
    double minutes = pattern_minutes(pattern, c->city);
    if (minutes < rules->min_line_minutes - SLACK || minutes > rules->max_line_minutes + SLACK)
        return "line minutes";
    if (route->length < rules->limits.min_stops ||
        (rules->limits.max_stops && route->length > rules->limits.max_stops))
        return "line stops";
    Ticks direct =
        c->city->drive[city_at(c->city, route->stops[0], route->stops[route->length - 1])];
    if (minutes > 2 * to_minutes(direct) + rules->max_detour + SLACK)
        return "detour";
    if (!c->city->terminal[route->stops[0]] || !c->city->terminal[route->stops[route->length - 1]])
        return "terminals";
    for (int i = 1; i < route->length; i++) {
        int a = route->stops[i - 1], b = route->stops[i];
        if (c->city->link[city_at(c->city, a, b)] == NO_WAY || route_place(route, b) != i)
            return "simple lines";
        if (!rules->guessed_links && city_link_source(c->city, a, b) == LINK_GUESS)
            return "guessed links";
        for (int k = 0; k < rules->avoided_count; k++)
            if (min_int(a, b) == min_int(rules->avoided[k].a, rules->avoided[k].b) &&
                max_int(a, b) == max_int(rules->avoided[k].a, rules->avoided[k].b))
                return "avoid";
    }
    return NULL;
}

static const char *check_patterns(const Case *c) {
    for (int p = 0; p < c->today->count; p++) {
        const Pattern *pattern = &c->today->patterns[p];
        bool fixed = !pattern_is_bus(pattern);
        for (int k = 0; k < c->rules->keep_count; k++)
            fixed = fixed || !strcmp(pattern->line, c->rules->keep[k]);
        if (fixed && !has_pattern(c->plan, pattern, true))
            return "keep";
    }
    for (int p = 0; p < c->plan->count; p++) {
        const Pattern *pattern = &c->plan->patterns[p];
        bool allowed = has_pattern(c->today, pattern, true);
        for (int k = 0; k < c->rules->headway_count; k++)
            allowed =
                allowed || (pattern_is_bus(pattern) && pattern->headway == c->rules->headways[k]);
        const char *broken =
            has_pattern(c->today, pattern, false) ? NULL : check_new_line(c, pattern);
        if (broken || !allowed)
            return broken ? broken : "headways";
    }
    return NULL;
}

static bool runs_regularly(const Case *c, const Service *service, const char *line) {
    for (int p = 0; p < service->count; p++)
        if (!strcmp(service->patterns[p].line, line) &&
            service->patterns[p].headway <= 2 * c->rules->headways[c->rules->headway_count - 1])
            return true;
    return false;
}

static bool has_remnant(const Case *c) {
    for (int p = 0; p < c->plan->count; p++) {
        const char *line = c->plan->patterns[p].line;
        if (runs_regularly(c, c->today, line) && !runs_regularly(c, c->plan, line))
            return true;
    }
    return false;
}

/* Of a's bus lines, all or only those whose patterns in b differ. */
static int count_lines(const Service *a, const Service *b, bool only_changed) {
    int lines = 0;
    for (int p = 0; p < a->count; p++) {
        bool first = pattern_is_bus(&a->patterns[p]), changed = false;
        for (int q = 0; q < a->count; q++)
            if (!strcmp(a->patterns[q].line, a->patterns[p].line)) {
                first = first && q >= p;
                changed = changed || !has_pattern(b, &a->patterns[q], false);
            }
        for (int q = 0; q < b->count; q++)
            changed = changed || (!strcmp(b->patterns[q].line, a->patterns[p].line) &&
                                  !has_pattern(a, &b->patterns[q], false));
        lines += first && (changed || !only_changed);
    }
    return lines;
}

static double departures_at(const Service *service, int stop) {
    double departures = 0;
    for (int p = 0; p < service->count; p++) {
        const Route *route = &service->patterns[p].route;
        for (int hop = 0; hop + 1 < route->length; hop++)
            departures +=
                60 / service->patterns[p].headway *
                ((route->stops[hop] == stop) + (!route->one_way && route->stops[hop + 1] == stop));
    }
    return departures;
}

/* To be freed. */
static double *nearest_served(const City *city, const Service *service) {
    double *minutes = NEW(double, city->stops);
    for (int stop = 0; stop < city->stops; stop++) {
        minutes[stop] = INFINITY;
        for (int p = 0; p < service->count; p++)
            minutes[stop] = route_visits(&service->patterns[p].route, stop) ? 0 : minutes[stop];
    }
    for (int round = 0; round < city->stops; round++)
        for (int w = 0; w < city->walk_count; w++) {
            Walk walk = city->walks[w];
            minutes[walk.a] = fmin(minutes[walk.a], minutes[walk.b] + walk.minutes);
            minutes[walk.b] = fmin(minutes[walk.b], minutes[walk.a] + walk.minutes);
        }
    return minutes;
}

static bool walks_are_short(const Case *c) {
    double *today = nearest_served(c->city, c->today), *plan = nearest_served(c->city, c->plan);
    bool ok = true;
    for (int stop = 0; stop < c->city->stops; stop++) {
        bool matters = today[stop] == 0;
        for (int other = 0; other < c->city->stops; other++)
            matters = matters || c->city->demand[city_at(c->city, stop, other)] > 0 ||
                      c->city->demand[city_at(c->city, other, stop)] > 0;
        ok = ok &&
             (!matters ||
              plan[stop] <= fmax(c->rules->max_walk, c->today->count ? today[stop] : 0) + SLACK);
    }
    free(today);
    free(plan);
    return ok;
}

static bool patterns_meet(const Case *c, const Route *a, const Route *b) {
    bool meet = false;
    for (int i = 0; i < a->length; i++)
        meet = meet || route_visits(b, a->stops[i]);
    for (int w = 0; w < c->city->walk_count; w++) {
        Walk walk = c->city->walks[w];
        meet = meet || (walk.minutes <= c->rules->max_walk &&
                        ((route_visits(a, walk.a) && route_visits(b, walk.b)) ||
                         (route_visits(a, walk.b) && route_visits(b, walk.a))));
    }
    return meet;
}

static void visit_piece(const Case *c, const Service *service, int from, bool *seen) {
    seen[from] = true;
    for (int p = 0; p < service->count; p++)
        if (!seen[p] &&
            patterns_meet(c, &service->patterns[from].route, &service->patterns[p].route))
            visit_piece(c, service, p, seen);
}

static int count_pieces(const Case *c, const Service *service) {
    bool *seen = NEW(bool, service->count);
    int pieces = 0;
    for (int p = 0; p < service->count; p++)
        if (!seen[p]) {
            visit_piece(c, service, p, seen);
            pieces++;
        }
    free(seen);
    return pieces;
}

static const char *check_riders(const Case *c, const JourneyModel *model, const ServiceScore *today,
                                const ServiceScore *plan) {
    const LineRules *rules = c->rules;
    if (plan->unserved > (c->today->count ? today->unserved : 0) + SLACK)
        return "journeys";
    for (int stop = 0; stop < c->city->stops && isfinite(rules->max_loss); stop++) {
        double before = model->origin_demand[stop] - today->origin_unserved[stop];
        double after = model->origin_demand[stop] - plan->origin_unserved[stop];
        if (before > SLACK &&
            (after <= SLACK || plan->origin_cost[stop] / after - today->origin_cost[stop] / before >
                                   rules->max_loss + SLACK))
            return "loss";
    }
    for (int p = 0; p < c->plan->count && rules->bus_capacity > 0; p++) {
        const Pattern *pattern = &c->plan->patterns[p];
        int end = plan->runs.first_hop[plan->runs.first_run[p + 1]];
        for (int hop = plan->runs.first_hop[plan->runs.first_run[p]]; hop < end; hop++)
            if (plan->aboard[hop] / rules->demand_hours * pattern->headway / 60 >
                    rules->bus_capacity + SLACK &&
                !has_pattern(c->today, pattern, true))
                return "capacity";
    }
    return NULL;
}

const char *broken_rule(const City *city, const Service *today, const Service *plan,
                        const LineRules *rules, double budget) {
    Case c = {city, today, plan, rules};
    double buses = rules->whole_buses ? (double)service_whole_buses(plan, city, rules->layover)
                                      : service_buses(plan, city, rules->layover);
    if (buses > budget + SLACK)
        return "budget";
    if (check_patterns(&c))
        return check_patterns(&c);
    if (rules->limits.routes && count_lines(plan, today, false) != rules->limits.routes)
        return "routes";
    if (rules->most_changes >= 0 && max_int(count_lines(plan, today, true),
                                            count_lines(today, plan, true)) > rules->most_changes)
        return "changes";
    for (int k = 0; k < rules->requirement_count; k++)
        if (departures_at(plan, rules->requirements[k].stop) <
            rules->requirements[k].departures - SLACK)
            return "require";
    if (today->count && count_pieces(&c, plan) > count_pieces(&c, today))
        return "pieces";
    if (has_remnant(&c))
        return "odd trips";
    if (!walks_are_short(&c))
        return "walk";
    JourneyModel *model =
        journey_model_new(city, rules->perception, (JourneyOptions){.exact = true});
    ServiceScore before = service_score(model, today, (ScoringOptions){.threads = 1});
    ServiceScore after = service_score(model, plan, (ScoringOptions){.threads = 1});
    const char *broken = check_riders(&c, model, &before, &after);
    service_score_free(&before);
    service_score_free(&after);
    journey_model_free(model);
    return broken;
}
