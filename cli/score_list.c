#include "cli/score_list.h"

#include <ctype.h>
#include <stdio.h>

#include "cli/metrics.h"

static json_t *describe(const Problem *problem, const ListedNetwork *item) {
    Score score = score_network(problem, &item->network);
    json_t *object = json_object();
    json_object_set_new(object, "title", json_string(item->title));
    json_object_set_new(object, "line", json_integer(item->line));
    json_object_update_new(object, score_to_json(problem, &item->network, &score));
    return object;
}

static double figure(const json_t *network, const char *key) {
    return json_number_value(json_object_get(network, key));
}

static bool is_feasible(const json_t *network) {
    return json_is_true(json_object_get(network, "feasible"));
}

/* Text comes last, so that a long title does not push the figures out of line. */
static void print_row(const json_t *network, const char *title) {
    printf("%5.0f %6.0f %10.4f %10.2f %6.2f %6.2f %6.2f %6.2f %7.4f %-8s ", figure(network, "line"),
           figure(network, "route_count"), figure(network, "mean_trip_time"),
           figure(network, "total_route_time"), figure(network, "d0"), figure(network, "d1"),
           figure(network, "d2"), figure(network, "dun"), figure(network, "cost"),
           is_feasible(network) ? "yes" : "no");
    for (const char *at = *title ? title : "(no title)"; *at; at++)
        putchar(iscntrl((unsigned char)*at) ? ' ' : *at);
    const json_t *reasons = json_object_get(network, "violations");
    for (size_t i = 0; i < json_array_size(reasons); i++)
        printf("%s%s", i ? "; " : ": ", json_string_value(json_array_get(reasons, i)));
    putchar('\n');
}

static void print_table(const Problem *problem, const NetworkList *list, const json_t *networks,
                        int feasible) {
    printf("%5s %6s %10s %10s %6s %6s %6s %6s %7s %-8s %s\n", "Line", "Routes", "Trip time",
           "Route time", "d0", "d1", "d2", "dun", "Cost", "Feasible", "Title");
    for (int i = 0; i < list->count; i++)
        print_row(json_array_get(networks, (size_t)i), list->items[i].title);
    printf("Feasible: %d of %d. Times are minutes, d0 to dun percent of trips, and the cost is at "
           "alpha %g.\n",
           feasible, list->count, problem->alpha);
    if (problem->city->demand_modelled)
        puts("The demand is modelled, not counted, so figures about trips are estimates.");
}

Status report_list(const Problem *problem, const NetworkList *list, bool json) {
    json_t *networks = json_array();
    int feasible = 0;
    for (int i = 0; i < list->count; i++) {
        json_t *network = describe(problem, &list->items[i]);
        feasible += is_feasible(network);
        json_array_append_new(networks, network);
    }
    json_t *all = json_pack("{s:i, s:i, s:b, s:o}", "network_count", list->count, "feasible_count",
                            feasible, "feasible", feasible == list->count, "networks", networks);
    if (json)
        print_json(all);
    else
        print_table(problem, list, networks, feasible);
    json_decref(all);
    return feasible == list->count ? STATUS_DONE : STATUS_INFEASIBLE;
}
