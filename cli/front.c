#include <stdlib.h>

#include "cli/commands.h"
#include "cli/metrics.h"
#include "cli/search_flags.h"
#include "cli/titles.h"
#include "evo/front.h"
#include "report/front_files.h"

static const double PATIENCE = 3; /* times a plan's default time limit */
enum { ROWS_SHOWN = 20 };

static void print_json_front(const Search *search, const Front *front) {
    json_t *points = json_array();
    for (int i = 0; i < front->frontier.count; i++) {
        const double *minutes = front->frontier.entries[i].standing.minutes;
        char *name = front_routes_file(i);
        json_array_append_new(points,
                              json_pack("{s:f, s:f, s:s*}", "mean_trip_time", minutes[TRIP_TIME],
                                        "total_route_time", minutes[ROUTE_TIME], "routes_file",
                                        search->out ? name : NULL));
        free(name);
    }
    json_t *object = json_pack("{s:b, s:b}", "feasible", front->frontier.count > 0,
                               "demand_modelled", search->problem.city->demand_modelled);
    search_describe(search, front->tried, object);
    json_object_set_new(object, "front", points);
    print_json(object);
    json_decref(object);
}

static void print_table(const Search *search, const Frontier *frontier) {
    int shown = min_int(frontier->count, ROWS_SHOWN);
    printf("%14s %14s\n", "Trip time", "Route time");
    for (int row = 0; row < shown; row++) {
        int i = shown > 1 ? row * (frontier->count - 1) / (shown - 1) : 0;
        const double *minutes = frontier->entries[i].standing.minutes;
        char *name = front_routes_file(i);
        printf("%10.4f min %10.4f min%s%s\n", minutes[TRIP_TIME], minutes[ROUTE_TIME],
               search->out ? "  " : "", search->out ? name : "");
        free(name);
    }
    printf("\n%d of the front's %d networks.%s\n", shown, frontier->count,
           search->out ? "" : " --out writes them all.");
    if (search->problem.city->demand_modelled)
        puts("The demand is modelled, not counted, so trip times are estimates.");
}

static Status solve(Search *search, Error *error) {
    Front front;
    bool ok = find_front(&search->device, &search->problem, search_policy(search), search->settings,
                         &search->bar.watch, &front, error);
    progress_clear(&search->bar);
    bool found = front.frontier.count > 0;
    if (ok && !found)
        fputs("routeloom: found no feasible network; `plan` shows how near it comes\n", stderr);
    if (ok && search->json)
        print_json_front(search, &front);
    else if (ok && found)
        print_table(search, &front.frontier);
    if (ok && found && search->out) {
        char *title = search_title(search, "front"), *city = city_title(search->problem_flags.city);
        ok = front_write(&front.frontier, search->problem.city, city, title, search->out, error);
        free(title);
        free(city);
    }
    frontier_free(&front.frontier);
    return !ok ? status_of(error) : found ? STATUS_DONE : STATUS_INFEASIBLE;
}

Status run_front(Flags *flags, Error *error) {
    Search search = {.began = clock_seconds(), .problem_flags.alpha = 0.5};
    int method = 0;
    add_city_flags(flags, &search.problem_flags);
    ADD_FLAGS(
        flags,
        {"--method", "M", .choice = &method, .choices = METHOD_NAMES + METHOD_ANNEAL,
         .fallback = "auto",
         .help = "auto anneals with the policy's help up to 256 stops, and anneal without it"},
        {"--out", "DIR", .text = &search.out,
         .help = "write front.csv, front.svg and the route files there"});
    add_search_flags(flags, &search);
    if (!flags_parse(flags, error))
        return status_of(error);
    search.settings.method = (Method)(METHOD_ANNEAL + method);
    Status status = search_open(&search, FRONT_FILES, PATIENCE, error) ? solve(&search, error)
                                                                       : status_of(error);
    search_close(&search);
    return status;
}
