#include "api/redesign_advice.h"

#include <stdlib.h>

#include "base/memory.h"

/* So that a figure, typed back in, does what is said of it. */
static double up(double value) {
    return ceil(100 * value - 1e-7) / 100;
}

static double down(double value) {
    return floor(100 * value + 1e-7) / 100;
}

static const char *id_of(const ServiceProblem *problem, int stop, char buffer[static 16]) {
    return city_stop_id(problem->city, stop, buffer);
}

static void explain_walk(const ServiceProblem *problem, const Service *service, int count,
                         Notes *broken) {
    const City *city = problem->city;
    double *now = NEW(double, 2 * city->stops), *today = now + city->stops;
    walks_to_service(city, service, now);
    walks_to_service(city, problem->today, today);
    int worst = 0;
    double longest = 0;
    for (int stop = 0; stop < city->stops; stop++)
        if (problem->coverage.needs[stop] && now[stop] > longest &&
            !(problem->today->count && now[stop] <= today[stop])) {
            longest = now[stop];
            worst = stop;
        }
    char *remedy =
        isfinite(longest) ? format_text("%g would do", up(longest))
        : problem->own_streets
            ? format_text("it can walk to none, and may need `guessed_links` or less to `avoid`")
            : format_text("it can walk to none, and may need more or longer lines, or more time");
    notes_add(broken,
              "`max_walk` %g is not met at %d stop%s. The furthest from a served stop is '%s': %s",
              problem->rules.max_walk, count, count == 1 ? "" : "s",
              id_of(problem, worst, (char[16]){0}), remedy);
    free(remedy);
    free(now);
}

static void explain_lines(const ServiceProblem *problem, const Redesign *search, Notes *broken) {
    const LineRules *rules = &problem->rules;
    const Network *best = &search->best;
    const int *counts = search->audit.violations.counts;
    double shortest = INFINITY, longest = 0, detour = 0;
    int fewest = MAX_CITY_STOPS, most = 0;
    for (const Route *route = best->routes; route != network_end(best); route++) {
        const Variant *variant =
            route->given ? &problem->catalogue.variants[route->given - 1] : NULL;
        if (!route->length || (variant && variant->today))
            continue;
        if (!variant)
            detour = fmax(detour, line_detour(problem->problem.city, route,
                                              to_minutes(route_ticks(route, problem->city))));
        for (int p = 0; p < (variant ? variant->count : 1); p++) {
            Pattern pattern = variant ? *variant->patterns[p] : (Pattern){.route = *route};
            shortest = fmin(shortest, pattern_minutes(&pattern, problem->city));
            longest = fmax(longest, pattern_minutes(&pattern, problem->city));
            fewest = min_int(fewest, pattern.route.length);
            most = max_int(most, pattern.route.length);
        }
    }
    if (counts[RULE_LINE_MINUTES])
        notes_add(broken,
                  "new lines do not all take %g to %g minutes: `min_line_minutes` %g and "
                  "`max_line_minutes` %g would do",
                  rules->min_line_minutes, rules->max_line_minutes,
                  fmin(down(shortest), rules->min_line_minutes),
                  fmax(up(longest), rules->max_line_minutes));
    if (counts[RULE_LINE_STOPS])
        notes_add(broken,
                  "new lines are not all within the limits on their stops: `min_stops` %d and "
                  "`max_stops` %d would do",
                  fewest, most);
    if (counts[RULE_DETOUR])
        notes_add(broken, "`max_detour` %g is not met: %g would do", rules->max_detour, up(detour));
    if (counts[RULE_VARIANTS])
        notes_add(
            broken,
            "a line of today is left with only its odd trips: longer `headways` would allow that");
    if (counts[RULE_LINKS])
        notes_add(broken, "a line of the `start` still uses a link that new lines may not: give "
                          "`guessed_links`, or less to `avoid`");
}

static void explain_rules(const ServiceProblem *problem, const Redesign *search,
                          const Service *service, Notes *broken) {
    const LineRules *rules = &problem->rules;
    const Audit *audit = &search->audit;
    const int *counts = audit->violations.counts;
    if (counts[RULE_WALK])
        explain_walk(problem, service, counts[RULE_WALK], broken);
    if (counts[RULE_DEPARTURES]) {
        const Requirement *wanted = &rules->requirements[audit->short_requirement];
        notes_add(broken, "`require` is not met: stop '%s' has %g departures an hour, not %g",
                  id_of(problem, wanted->stop, (char[16]){0}), down(audit->departures),
                  wanted->departures);
    }
    explain_lines(problem, search, broken);
    if (counts[RULE_LINE_COUNT])
        notes_add(broken, "`routes` %d is not met: %d would do", rules->limits.routes,
                  audit->lines);
    if (counts[RULE_CHANGES])
        notes_add(broken, "`change_at_most` %d is not met: %d would do", rules->most_changes,
                  audit->changes);
    if (counts[RULE_CONNECTED])
        notes_add(broken,
                  "some lines meet none of the others: allow more or longer lines, or more time");
    if (counts[RULE_JOURNEYS])
        notes_add(broken,
                  "%.3g%% of trips have no journey%s: allow more or longer lines, or more time",
                  100 * audit->unserved / problem->city->total_demand,
                  problem->today->count ? ", which is more than today" : "");
    if (counts[RULE_LOSS] && isfinite(audit->loss))
        notes_add(broken, "`max_loss` %g is not met at stop '%s': %g would do", rules->max_loss,
                  id_of(problem, audit->losing_stop, (char[16]){0}), up(audit->loss));
    else if (counts[RULE_LOSS])
        notes_add(broken, "`max_loss` is not met: stop '%s' loses all its journeys",
                  id_of(problem, audit->losing_stop, (char[16]){0}));
    if (counts[RULE_CAPACITY])
        notes_add(broken,
                  "`bus_capacity` %g is not met: %g would do. So might shorter `headways` or, if "
                  "the demand is "
                  "for more than %g h, `demand_hours`",
                  rules->bus_capacity, ceil(audit->load), rules->demand_hours);
}

void explain_shortfalls(const ServiceProblem *problem, const RedesignSettings *settings,
                        const Redesign *search, const Service *service, Notes *broken) {
    if (search->front.count)
        return;
    explain_rules(problem, search, service, broken);
    const Audit *audit = &search->audit;
    double today = problem->today_score.perceived;
    Goal budget = goal_within(OPERATOR_COST, settings->buses),
         no_slower = goal_within(RIDER_COST, today);
    if (settings->aim == AIM_CHEAPEST && goal_excess(&no_slower, &audit->values) > 0)
        notes_add(broken,
                  "`no_slower` is not met: the quickest service that was found takes %.4f minutes, "
                  "and today's %.4f",
                  audit->perceived, today);
    if (settings->aim != AIM_CHEAPEST && goal_excess(&budget, &audit->values) > 0)
        notes_add(broken, "the budget of %g buses is not met: `buses` %g would do. So might %s",
                  up(settings->buses), up(audit->values.costs[OPERATOR_COST]),
                  problem->rules.bus_capacity > 0 && audit->load > 0.8 * problem->rules.bus_capacity
                      ? "a higher `bus_capacity`, or `demand_hours` if the demand is for longer"
                      : "longer `headways`, a longer `max_walk` or fewer other rules");
}
