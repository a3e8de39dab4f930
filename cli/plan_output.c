#include "cli/plan_output.h"

#include <stdlib.h>

#include "cli/messages.h"
#include "cli/metrics.h"

/* To be freed; NULL if the cap was kept. */
static char *missed_cap(const PlanResult *result) {
    const char *name = result->capped == RIDER_COST ? "trip" : "route";
    return result->missed_cap > 0 ? format_text("more than %g minutes of %s time (--max-%s-time)",
                                                result->missed_cap, name, name)
                                  : NULL;
}

static json_t *routes_to_json(const Network *network, const City *city) {
    json_t *routes = json_array();
    for (int r = 0; r < network->count; r++) {
        json_t *stops = json_array();
        for (int i = 0; i < network->routes[r].length; i++)
            json_array_append_new(
                stops, json_string(city_stop_id(city, network->routes[r].stops[i], (char[16]){0})));
        json_array_append_new(routes, stops);
    }
    return routes;
}

static json_t *plan_to_json(const SearchRun *run, const PlanResult *result, const char *missed) {
    const Plan *plan = &result->plan;
    const Score *score = &result->score;
    const Outcome *bounds = &run->search.bounds;
    json_t *object = score_to_json(&run->search.problem, &plan->best.network, score);
    if (missed)
        json_array_append_new(json_object_get(object, "violations"), json_string(missed));
    search_describe(run, plan->mutations, object);
    json_object_update_new(
        object,
        json_pack("{s:I, s:f, s:b, s:{s:f, s:f, s:f}, s:o, s:o}", "samples",
                  (json_int_t)plan->samples, "initial_cost", plan->initial.cost, "linked_demand",
                  plan->linked_demand, "lower_bounds", "mean_trip_time", bounds->trip_minutes,
                  "total_route_time", bounds->route_minutes, "cost", bounds->cost, "gap",
                  score->feasible ? json_real(result->gap) : json_null(), "network",
                  routes_to_json(&plan->best.network, run->search.problem.city)));
    return object;
}

static void print_plan(const Problem *problem, const PlanResult *result, const char *missed) {
    const Network *network = &result->plan.best.network;
    const Score *score = &result->score;
    for (int r = 0; r < network->count; r++) {
        const Route *route = &network->routes[r];
        printf("%4d %7.1f min  ", r + 1, to_minutes(route_ticks(route, problem->city)));
        for (int i = 0; i < route->length; i++)
            printf("%s%s", i ? "-" : "",
                   city_stop_id(problem->city, route->stops[i], (char[16]){0}));
        putchar('\n');
    }
    putchar('\n');
    print_score(problem, network, score);
    if (missed)
        printf("  - %s\n", missed);
    if (score->feasible)
        printf("Lower bound: %.4f %s, a gap of %.2f%%.\n", result->bound, result->minimised,
               result->gap);
}

Status deliver_plan(const SearchRun *run, const Journal *journal, const PlanResult *result,
                    Error *error) {
    const Plan *plan = &result->plan;
    char *missed = missed_cap(result);
    json_t *object = plan_to_json(run, result, missed);
    if (plan->linked_demand && !run->options.settings.link_demand)
        fputs("no sample was feasible, so routes were made to link unconnected demand\n", stderr);
    fprintf(stderr, "%s %ld samples and %ld mutations in %.1f s\n",
            watch_interrupted(&run->bar.watch) ? "interrupted after" : "tried", plan->samples,
            plan->mutations, clock_seconds() - run->search.began);
    if (run->json)
        print_json(object);
    else
        print_plan(&run->search.problem, result, missed);
    Notes notes = {0};
    bool ok = plan_write(&run->search, journal, &plan->best.network, object, &notes, error);
    print_notes(&notes);
    free(missed);
    json_decref(object);
    return !ok ? status_of(error) : result->score.feasible ? STATUS_DONE : STATUS_INFEASIBLE;
}
