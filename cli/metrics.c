#include "cli/metrics.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/memory.h"

/* Fifteen digits print 0.1 as 0.1. */
enum { JSON_STYLE = JSON_INDENT(2) | JSON_REAL_PRECISION(15) };

static const char *plural(int count) {
    return count == 1 ? "" : "s";
}

static void add_reason(json_t *reasons, char *text) {
    json_array_append_new(reasons, json_string(text));
    free(text);
}

static void add_length_reasons(json_t *reasons, Limits limits, const Network *network) {
    int too_short = 0, too_long = 0;
    for (int r = 0; r < network->count; r++) {
        too_short += network->routes[r].length < limits.min_stops;
        too_long += limits.max_stops && network->routes[r].length > limits.max_stops;
    }
    if (too_short)
        add_reason(reasons, format_text("%d route%s with fewer than %d stops (--min-stops)",
                                        too_short, plural(too_short), limits.min_stops));
    if (too_long)
        add_reason(reasons, format_text("%d route%s with more than %d stops (--max-stops)",
                                        too_long, plural(too_long), limits.max_stops));
}

/* Why the network is infeasible, as an array of phrases. */
static json_t *violations(const Problem *problem, const Network *network, const Score *score) {
    const struct {
        int count;
        const char *thing, *fault;
    } faults[] = {
        {score->outcome.unconnected_pairs, "pair", "of stops with demand but no journey"},
        {score->routes_repeating_a_stop, "route", "with a repeated stop"},
        {score->ends_not_terminal, "route end", "at a stop that is not a terminal"},
        {score->hops_without_link, "hop", "between stops that have no direct link"},
    };
    json_t *reasons = json_array();
    if (score->routes_outside_limit && !score->existing)
        add_reason(reasons, format_text("%d route%s instead of %d (--routes)", network->count,
                                        plural(network->count), problem->limits.routes));
    if (!score->existing)
        add_length_reasons(reasons, problem->limits, network);
    for (int i = 0; i < (score->existing ? 1 : COUNT_OF(faults)); i++)
        if (faults[i].count)
            add_reason(reasons, format_text("%d %s%s %s", faults[i].count, faults[i].thing,
                                            plural(faults[i].count), faults[i].fault));
    return reasons;
}

static int count_one_way(const Network *network) {
    int count = 0;
    for (int r = 0; r < network->count; r++)
        count += network->routes[r].one_way;
    return count;
}

void print_score(const Problem *problem, const Network *network, const Score *score) {
    static const char *const shares[] = {"No transfer (d0)", "One transfer (d1)",
                                         "Two transfers (d2)", "More, or no way (dun)"};
    const Outcome *outcome = &score->outcome;
    printf("%-22s %10d", "Routes", network->count);
    if (count_one_way(network))
        printf(", of which %d run one way and count half their time", count_one_way(network));
    putchar('\n');
    printf("%-22s %10.4f min\n", "Mean trip time", outcome->trip_minutes);
    printf("%-22s %10.4f min, one way\n", "Total route time", outcome->route_minutes);
    if (problem->fixed.count)
        printf("%-22s %10.4f min, one way\n", "Fixed route time", score->fixed_route_minutes);
    for (int i = 0; i < COUNT_OF(shares); i++)
        printf("%-22s %10.4f %% of trips\n", shares[i], score->transfers[i]);
    printf("%-22s %10d\n", "Unconnected pairs", outcome->unconnected_pairs);
    printf("%-22s %10.4f at alpha %g\n", "Cost", outcome->cost, problem->alpha);
    if (problem->city->demand_modelled)
        puts("The demand is modelled, not counted, so figures about trips are estimates.");
    if (score->existing)
        puts("This is today's network, taken as it is: it need only connect the demand.");

    puts(score->feasible ? "The network is feasible." : "The network is infeasible. It has:");
    json_t *reasons = violations(problem, network, score);
    for (size_t i = 0; i < json_array_size(reasons); i++)
        printf("  - %s\n", json_string_value(json_array_get(reasons, i)));
    json_decref(reasons);
}

json_t *score_to_json(const Problem *problem, const Network *network, const Score *score) {
    static const char *const shares[] = {"d0", "d1", "d2", "dun"};
    const Outcome *outcome = &score->outcome;
    json_t *object = json_object();
    json_object_set_new(object, "mean_trip_time", json_real(outcome->trip_minutes));
    json_object_set_new(object, "total_route_time", json_real(outcome->route_minutes));
    if (problem->fixed.count)
        json_object_set_new(object, "fixed_route_time", json_real(score->fixed_route_minutes));
    for (int i = 0; i < COUNT_OF(shares); i++)
        json_object_set_new(object, shares[i], json_real(score->transfers[i]));
    json_object_set_new(object, "unconnected_pairs", json_integer(outcome->unconnected_pairs));
    json_object_set_new(object, "cost", json_real(outcome->cost));
    json_object_set_new(object, "feasible", json_boolean(score->feasible));
    json_object_set_new(object, "violations", violations(problem, network, score));
    json_object_set_new(object, "route_count", json_integer(network->count));
    json_object_set_new(object, "one_way_routes", json_integer(count_one_way(network)));
    json_object_set_new(object, "existing", json_boolean(score->existing));
    json_object_set_new(object, "alpha", json_real(problem->alpha));
    json_object_set_new(object, "demand_modelled", json_boolean(problem->city->demand_modelled));
    return object;
}

void print_json(const json_t *object) {
    json_dumpf(object, stdout, JSON_STYLE);
    putchar('\n');
}

bool write_json(const json_t *object, const char *path, Error *error) {
    SafeFile file = {0};
    if (!file_begin(&file, path, error))
        return false;
    json_dumpf(object, file.stream, JSON_STYLE);
    fputc('\n', file.stream);
    return file_commit(&file, error);
}
