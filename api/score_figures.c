/* Scores as JSON, with the keys of docs/files.md and docs/service.md. */
#include <stdlib.h>

#include "api/score.h"
#include "base/memory.h"
#include "report/service_figures.h"
#include "report/values.h"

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
        add_reason(reasons, format_text("%d route%s with fewer than %d stops (`min_stops`)",
                                        too_short, plural(too_short), limits.min_stops));
    if (too_long)
        add_reason(reasons, format_text("%d route%s with more than %d stops (`max_stops`)",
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
        add_reason(reasons, format_text("%d route%s instead of %d (`routes`)", network->count,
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

json_t *network_figures(const Problem *problem, const Network *network, const Score *score) {
    static const char *const shares[] = {"d0", "d1", "d2", "dun"};
    const Outcome *outcome = &score->outcome;
    json_t *object = json_object();
    json_put(object, "mean_trip_time", json_real(outcome->trip_minutes));
    json_put(object, "total_route_time", json_real(outcome->route_minutes));
    if (problem->fixed.count)
        json_put(object, "fixed_route_time", json_real(score->fixed_route_minutes));
    for (int i = 0; i < COUNT_OF(shares); i++)
        json_put(object, shares[i], json_real(score->transfers[i]));
    json_put(object, "unconnected_pairs", json_integer(outcome->unconnected_pairs));
    json_put(object, "cost", json_real(outcome->cost));
    json_put(object, "feasible", json_boolean(score->feasible));
    json_put(object, "violations", violations(problem, network, score));
    json_put(object, "route_count", json_integer(network->count));
    json_put(object, "one_way_routes", json_integer(count_one_way(network)));
    json_put(object, "existing", json_boolean(score->existing));
    json_put(object, "alpha", json_real(problem->alpha));
    json_put(object, "demand_modelled", json_boolean(problem->city->demand_modelled));
    return object;
}

json_t *service_figures(const City *city, const Service *service, const ServiceScore *score,
                        const ServiceRules *rules) {
    json_t *object = door_to_door_figures(service, score);
    json_put(object, "wait_weight", json_real(rules->perception.wait_weight));
    json_put(object, "walk_weight", json_real(rules->perception.walk_weight));
    json_put(object, "transfer_penalty", json_real(rules->perception.transfer_penalty));
    json_put(object, "layover", json_real(rules->layover));
    json_put(object, "demand_modelled", json_boolean(city->demand_modelled));
    return object;
}

json_t *score_service(const City *city, const Service *service, const ServiceRules *rules) {
    JourneyModel *model =
        journey_model_new(city, rules->perception, (JourneyOptions){.exact = true});
    ServiceScore score = service_score(model, service, (ScoringOptions){.layover = rules->layover});
    json_t *figures = service_figures(city, service, &score, rules);
    service_score_free(&score);
    journey_model_free(model);
    return figures;
}
