#include "cli/plan_output.h"

#include <stdlib.h>

#include "api/titles.h"
#include "cli/metrics.h"
#include "datasets/formats/route_file.h"
#include "report/search_files.h"

enum { ROUTES_FILE, METRICS_FILE, PROGRESS_FILE, REPORT_FILE };
const char *const PLAN_FILES[] = {"routes.txt", "metrics.json", "progress.csv", "report.html",
                                  NULL};

static const double SECONDS_BETWEEN_SAVES = 10; /* at most */
static const double CLOSEST_ROWS = 1.01;        /* in time, which bounds their number */

static bool write_routes(const SearchRun *run, const Network *network, const char *name,
                         Error *error) {
    const double *caps = run->options.settings.caps;
    char *aim = caps[RIDER_COST] > 0      ? format_text("trip time within %g", caps[RIDER_COST])
                : caps[OPERATOR_COST] > 0 ? format_text("route time within %g", caps[OPERATOR_COST])
                                          : format_text("alpha %g", run->search.problem.alpha);
    char *title = search_title(run, aim), *path = search_path(run, name);
    bool ok = routes_write(network, path, run->search.problem.city, title, error);
    free(aim);
    free(title);
    free(path);
    return ok;
}

/* Under a name of its own, so that an earlier plan's files stay a matching set until the end. */
#define UNFINISHED_FILE "routes.unfinished.txt"

static void save_if_due(Journal *journal) {
    double seconds = clock_seconds() - journal->run->search.began;
    double pause = fmin(fmax(journal->saved_at, 1), SECONDS_BETWEEN_SAVES);
    if (!journal->run->out || !journal->unsaved.count || seconds < journal->saved_at + pause)
        return;
    Error error;
    if (!write_routes(journal->run, &journal->unsaved, UNFINISHED_FILE, &error)) {
        progress_clear(&journal->run->bar);
        fprintf(stderr, "routeloom: going on, though %s\n", error.message);
    }
    journal->saved_at = seconds;
    journal->unsaved.count = 0;
}

void journal_keep(void *context, const Solution *best) {
    Journal *journal = context;
    double seconds = clock_seconds() - journal->run->search.began;
    if (journal->count == journal->capacity) {
        journal->capacity = 2 * journal->capacity + 64;
        journal->progress =
            reallocate(journal->progress, (size_t)journal->capacity, sizeof(ProgressRow));
    }
    if (journal->count >= 2 &&
        seconds < CLOSEST_ROWS * journal->progress[journal->count - 2].seconds)
        journal->count--;
    if (best->outcome.feasible)
        journal->progress[journal->count++] = (ProgressRow){
            seconds, best->outcome.cost, best->outcome.trip_minutes, best->outcome.route_minutes};
    if (!journal->unsaved.routes)
        journal->unsaved = network_new(best->network.capacity, best->network.room);
    network_copy(&journal->unsaved, &best->network);
    save_if_due(journal);
}

void journal_listen(void *context, const Progress *progress) {
    Journal *journal = context;
    watch_tell(&journal->run->bar.watch, *progress);
    save_if_due(journal);
}

void journal_free(Journal *journal) {
    free(journal->progress);
    network_free(&journal->unsaved);
}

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

static bool write_files(const Journal *journal, const Network *network, const json_t *object,
                        Error *error) {
    const SearchRun *run = journal->run;
    char *metrics = search_path(run, PLAN_FILES[METRICS_FILE]);
    char *progress = search_path(run, PLAN_FILES[PROGRESS_FILE]);
    char *page = search_path(run, PLAN_FILES[REPORT_FILE]);
    char *unfinished = search_path(run, UNFINISHED_FILE),
         *title = city_title(run->options.problem.city);
    Report report = {title,
                     &run->search.problem,
                     1,
                     &(NamedNetwork){"Plan", .network = network},
                     .progress_count = journal->count,
                     .progress = journal->progress};
    bool ok = write_routes(run, network, PLAN_FILES[ROUTES_FILE], error) &&
              write_json(object, metrics, error) &&
              progress_write(journal->progress, journal->count, progress, error) &&
              report_write(&report, page, error);
    if (ok)
        remove(unfinished);
    free(metrics);
    free(progress);
    free(page);
    free(unfinished);
    free(title);
    return ok;
}

Status deliver_plan(Journal *journal, const PlanResult *result, Error *error) {
    const SearchRun *run = journal->run;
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
    bool ok = !run->out || write_files(journal, &plan->best.network, object, error);
    free(missed);
    json_decref(object);
    return !ok ? status_of(error) : result->score.feasible ? STATUS_DONE : STATUS_INFEASIBLE;
}
