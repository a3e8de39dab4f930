#include <stdlib.h>

#include "api/titles.h"
#include "cli/commands.h"
#include "cli/metrics.h"
#include "cli/search_flags.h"
#include "report/front_files.h"

enum { ROWS_SHOWN = 20 };

static void print_json_front(const SearchRun *run, const Front *front) {
    json_t *points = json_array();
    for (int i = 0; i < front->archive.count; i++) {
        const double *minutes = front->archive.entries[i].values.costs;
        char *name = front_routes_file(i);
        json_array_append_new(points,
                              json_pack("{s:f, s:f, s:s*}", "mean_trip_time", minutes[RIDER_COST],
                                        "total_route_time", minutes[OPERATOR_COST], "routes_file",
                                        run->out ? name : NULL));
        free(name);
    }
    json_t *object = json_pack("{s:b, s:b}", "feasible", front->archive.count > 0,
                               "demand_modelled", run->search.problem.city->demand_modelled);
    search_describe(run, front->tried, object);
    json_object_set_new(object, "front", points);
    print_json(object);
    json_decref(object);
}

static void print_table(const SearchRun *run, const ParetoArchive *archive) {
    int shown = min_int(archive->count, ROWS_SHOWN);
    printf("%14s %14s\n", "Trip time", "Route time");
    for (int row = 0; row < shown; row++) {
        int i = shown > 1 ? row * (archive->count - 1) / (shown - 1) : 0;
        const double *minutes = archive->entries[i].values.costs;
        char *name = front_routes_file(i);
        printf("%10.4f min %10.4f min%s%s\n", minutes[RIDER_COST], minutes[OPERATOR_COST],
               run->out ? "  " : "", run->out ? name : "");
        free(name);
    }
    printf("\n%d of the front's %d networks.%s\n", shown, archive->count,
           run->out ? "" : " --out writes them all.");
    if (run->search.problem.city->demand_modelled)
        puts("The demand is modelled, not counted, so trip times are estimates.");
}

static Status solve(SearchRun *run, Error *error) {
    Front front;
    bool ok = search_front(&run->search, run->bar.watch, &front, error);
    progress_clear(&run->bar);
    bool found = front.archive.count > 0;
    if (ok && !found)
        fputs("routeloom: found no feasible network; `plan` shows how near it comes\n", stderr);
    if (ok && run->json)
        print_json_front(run, &front);
    else if (ok && found)
        print_table(run, &front.archive);
    if (ok && found && run->out) {
        char *title = search_title(run, "front"), *city = city_title(run->options.problem.city);
        ok = front_write(&front.archive, run->search.problem.city, city, title, run->out, error);
        free(title);
        free(city);
    }
    archive_free(&front.archive);
    return !ok ? status_of(error) : found ? STATUS_DONE : STATUS_INFEASIBLE;
}

Status run_front(Flags *flags, Error *error) {
    SearchRun run = {.options = search_defaults()};
    int method = 0;
    add_city_flags(flags, &run.options.problem);
    ADD_FLAGS(flags,
              {"--method", "M", .choice = &method, .choices = METHOD_NAMES + METHOD_ANNEAL,
               .fallback = "auto",
               .help = "auto anneals, with the policy's help unless the city is large, and anneal "
                       "without it"},
              {"--out", "DIR", .text = &run.out,
               .help = "write front.csv, front.svg and the route files there"});
    add_search_flags(flags, &run);
    if (!flags_parse(flags, error))
        return status_of(error);
    run.options.settings.method = (Method)(METHOD_ANNEAL + method);
    Status status = start_search(&run, SEARCH_FRONT, FRONT_FILES, error) ? solve(&run, error)
                                                                         : status_of(error);
    search_close(&run.search);
    return status;
}
