#include "evo/redesign/tally.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

static const double ONE = 0x1p32, LARGEST = 1e5, ROUNDING = 1e-7;

static Fixed to_fixed(double value) {
    return (Fixed)(fmin(value, LARGEST) * ONE);
}

/* What a line with so many buses in service pays for. */
static Fixed paid(const Tally *tally, Fixed buses) {
    return tally->problem->rules.whole_buses ? to_fixed((double)whole_buses((double)buses / ONE))
                                             : buses;
}

static void serve(Tally *tally, const Route *route, double headway, int sign) {
    const WalkCoverage *coverage = &tally->problem->coverage;
    const LineRules *rules = &tally->problem->rules;
    for (int i = 0; i < route->length; i++) {
        int stop = route->stops[i];
        if ((tally->calls[stop] += sign) != (sign > 0))
            continue;
        for (int k = coverage->first[stop]; k < coverage->first[stop + 1]; k++)
            tally->uncovered -= sign * ((tally->near[coverage->covers[k]] += sign) == (sign > 0));
    }
    for (int k = 0; k < rules->requirement_count; k++)
        for (int i = 0; i < route->length; i++)
            if (route->stops[i] == rules->requirements[k].stop) {
                int directions = (i + 1 < route->length) + (i > 0 && !route->one_way);
                tally->departures[k] += sign * to_fixed(directions * 60 / headway);
            }
}

static void check_new_line(Tally *tally, int stops, double minutes, int sign) {
    const LineRules *rules = &tally->problem->rules;
    double outside = fmax(rules->min_line_minutes - minutes, minutes - rules->max_line_minutes);
    if (outside > ROUNDING)
        tally->of_lines.counts[RULE_LINE_MINUTES] += sign * (int)ceil(fmin(outside, LARGEST));
    tally->of_lines.counts[RULE_LINE_STOPS] +=
        sign * stops_outside_limits(&(Problem){.limits = rules->limits}, stops);
}

static void tally_new_line(Tally *tally, const Route *route, int sign) {
    const LineRules *rules = &tally->problem->rules;
    double headway = rules->headways[route->headway - 1];
    double minutes = to_minutes(route_ticks(route, tally->problem->city));
    serve(tally, route, headway, sign);
    check_new_line(tally, route->length, minutes, sign);
    double excess = line_detour(tally->problem->problem.city, route, minutes) - rules->max_detour;
    tally->of_lines.counts[RULE_DETOUR] += excess > ROUNDING ? sign * (int)ceil(excess) : 0;
    tally->buses += sign * paid(tally, to_fixed(2 * (minutes + rules->layover) / headway));
    tally->running += sign;
    tally->not_as_today += sign;
}

/* Hops along links that new lines may not use. */
static int closed_hops(const ServiceProblem *problem, const Route *route) {
    const City *city = problem->city, *streets = problem->problem.city;
    int closed = 0;
    for (int i = 1; i < route->length; i++) {
        size_t hop = city_at(city, route->stops[i - 1], route->stops[i]);
        closed += city->link[hop] != NO_WAY ? streets->link[hop] == NO_WAY
                                            : streets->drive[hop] != city->drive[hop];
    }
    return closed;
}

static void count_line(Tally *tally, int line, int sign) {
    const LineTally *own = &tally->lines[line];
    const GivenLine *given = &tally->problem->catalogue.lines[line];
    int todays = given->todays_variants;
    bool runs = own->todays + own->others > 0, as_today = own->todays == todays && !own->others;
    tally->buses += sign * paid(tally, own->buses);
    tally->running += sign * runs;
    tally->not_as_today += sign * (runs && !as_today);
    tally->changed_today += sign * (todays && !as_today);
    tally->of_lines.counts[RULE_VARIANTS] += sign * (runs && given->regular && !own->regular);
}

static void tally_variant(Tally *tally, const Variant *variant, int headway_index, int sign) {
    const ServiceProblem *problem = tally->problem;
    LineTally *line = &tally->lines[variant->line];
    count_line(tally, variant->line, -1);
    *(variant->today ? &line->todays : &line->others) += sign;
    line->regular +=
        sign * is_regular(pattern_headway(variant->patterns[0], &problem->rules, headway_index),
                          &problem->rules);
    int *uses = &tally->uses[variant - problem->catalogue.variants];
    /* So heavily that no other rule is ever met by it. */
    tally->of_lines.counts[RULE_VARIANTS] += sign * (int)LARGEST * ((*uses += sign) > (sign > 0));
    for (int p = 0; p < variant->count; p++) {
        Pattern pattern = *variant->patterns[p];
        pattern.headway = pattern_headway(&pattern, &problem->rules, headway_index);
        serve(tally, &pattern.route, pattern.headway, sign);
        line->buses +=
            sign * to_fixed(pattern_buses(&pattern, problem->city, problem->rules.layover));
        if (variant->today)
            continue;
        check_new_line(tally, pattern.route.length, pattern_minutes(&pattern, problem->city), sign);
        tally->of_lines.counts[RULE_LINKS] +=
            sign * (closed_hops(problem, &pattern.route) + !headway_index);
    }
    count_line(tally, variant->line, 1);
}

void tally_route(Tally *tally, const Route *route, int sign) {
    if (route->given)
        tally_variant(tally, &tally->problem->catalogue.variants[route->given - 1], route->headway,
                      sign);
    else if (route->length)
        tally_new_line(tally, route, sign);
}

Tally tally_new(const ServiceProblem *problem) {
    const Catalogue *catalogue = &problem->catalogue;
    const Service *fixed = &catalogue->fixed;
    const LineRules *rules = &problem->rules;
    Tally tally = {.problem = problem,
                   .calls = NEW(int, problem->city->stops),
                   .near = NEW(int, problem->city->stops),
                   .departures = NEW(Fixed, rules->requirement_count),
                   .lines = NEW(LineTally, catalogue->line_count),
                   .uses = NEW(int, catalogue->variant_count),
                   .uncovered = problem->coverage.needing,
                   .running = catalogue->kept_lines};
    tally.buses = to_fixed(rules->whole_buses
                               ? (double)service_whole_buses(fixed, problem->city, rules->layover)
                               : service_buses(fixed, problem->city, rules->layover));
    for (int p = 0; p < fixed->count; p++)
        serve(&tally, &fixed->patterns[p].route, fixed->patterns[p].headway, 1);
    for (int line = 0; line < catalogue->line_count; line++)
        count_line(&tally, line, 1);
    return tally;
}

void tally_free(Tally *tally) {
    free(tally->calls);
    free(tally->near);
    free(tally->departures);
    free(tally->lines);
    free(tally->uses);
}

double tally_buses(const Tally *tally) {
    return (double)tally->buses / ONE;
}

double tally_departures(const Tally *tally, int requirement) {
    return (double)tally->departures[requirement] / ONE;
}

Violations tally_violations(const Tally *tally) {
    const LineRules *rules = &tally->problem->rules;
    Violations violations = tally->of_lines;
    int *counts = violations.counts;
    counts[RULE_WALK] = tally->uncovered;
    for (int k = 0; k < rules->requirement_count; k++) {
        double missing = rules->requirements[k].departures - tally_departures(tally, k);
        counts[RULE_DEPARTURES] += missing > ROUNDING ? (int)ceil(4 * missing) : 0;
    }
    if (rules->limits.routes)
        counts[RULE_LINE_COUNT] = abs(tally->running - rules->limits.routes);
    if (rules->most_changes >= 0)
        counts[RULE_CHANGES] = max_int(tally->changed_today - rules->most_changes, 0) +
                               max_int(tally->not_as_today - rules->most_changes, 0);
    return violations;
}
