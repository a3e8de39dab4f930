#include "evo/redesign/line_runs.h"

#include <stdlib.h>

#include "base/memory.h"

static void add_pattern(LineRuns *runs, const Pattern *pattern, double headway, bool changed) {
    const Route *route = &pattern->route;
    double *minutes = runs->minutes + runs->minutes_used;
    for (int hop = 0; hop + 1 < route->length; hop++)
        minutes[hop] = pattern_hop_minutes(pattern, runs->problem->city, hop);
    runs->minutes_used += route->length - 1;
    for (int back = 0; back <= !route->one_way; back++) {
        runs->changed[runs->count] = changed;
        runs->runs[runs->count++] =
            (LineRun){route->length, back, route->stops, minutes, 1 / headway};
        runs->hops += route->length - 1;
    }
}

void line_runs_add(LineRuns *runs, const Route *route) {
    const LineRules *rules = &runs->problem->rules;
    if (route->given) {
        const Variant *variant = &runs->problem->catalogue.variants[route->given - 1];
        for (int p = 0; p < variant->count; p++) {
            const Pattern *pattern = variant->patterns[p];
            double headway = pattern_headway(pattern, rules, route->headway);
            add_pattern(runs, pattern, headway, !variant->today || headway != pattern->headway);
        }
    } else if (route->length) {
        add_pattern(runs, &(Pattern){.route = *route}, rules->headways[route->headway - 1], true);
    }
}

LineRuns line_runs_new(const ServiceProblem *problem) {
    const Catalogue *catalogue = &problem->catalogue;
    const Service *fixed = &catalogue->fixed;
    int routes = problem->problem.limits.routes + 2, longest = problem->room;
    for (int v = 0; v < catalogue->variant_count; v++)
        for (int p = 0; p < catalogue->variants[v].count; p++)
            longest = max_int(longest, catalogue->variants[v].patterns[p]->route.length);
    LineRuns runs = {problem, .most_runs = 2 * (routes + fixed->count),
                     .most_hops = 2 * routes * longest};
    for (int p = 0; p < fixed->count; p++)
        runs.most_hops += 2 * fixed->patterns[p].route.length;
    runs.runs = NEW(LineRun, runs.most_runs);
    runs.changed = NEW(bool, runs.most_runs);
    runs.minutes = NEW(double, runs.most_hops);
    for (int p = 0; p < fixed->count; p++)
        add_pattern(&runs, &fixed->patterns[p], fixed->patterns[p].headway, false);
    return runs;
}

void line_runs_free(LineRuns *runs) {
    free(runs->runs);
    free(runs->changed);
    free(runs->minutes);
}
