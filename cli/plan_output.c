#include "cli/plan_output.h"

#include <stdlib.h>

#include "cli/metrics.h"
#include "cli/titles.h"
#include "datasets/formats/route_file.h"
#include "report/search_files.h"
#include "transit/eval/bounds.h"

enum { ROUTES_FILE, METRICS_FILE, PROGRESS_FILE, REPORT_FILE };
const char *const PLAN_FILES[] = {"routes.txt", "metrics.json", "progress.csv", "report.html",
                                  NULL};

static const double SECONDS_BETWEEN_SAVES = 10; /* at most */
static const double CLOSEST_ROWS = 1.01;        /* in time, which bounds their number */

static bool write_routes(const Search *search, const Network *network, const char *name,
                         Error *error) {
    const double *caps = search->settings.caps;
    char *aim = caps[TRIP_TIME] > 0    ? format_text("trip time within %g", caps[TRIP_TIME])
                : caps[ROUTE_TIME] > 0 ? format_text("route time within %g", caps[ROUTE_TIME])
                                       : format_text("alpha %g", search->problem.alpha);
    char *title = search_title(search, aim), *path = search_path(search, name);
    bool ok = routes_write(network, path, search->problem.city, title, error);
    free(aim);
    free(title);
    free(path);
    return ok;
}

/* Under a name of its own, so that an earlier plan's files stay a matching set until the end. */
#define UNFINISHED_FILE "routes.unfinished.txt"

static void save_if_due(Journal *journal) {
    double seconds = clock_seconds() - journal->search->began;
    double pause = fmin(fmax(journal->saved_at, 1), SECONDS_BETWEEN_SAVES);
    if (!journal->search->out || !journal->unsaved.count || seconds < journal->saved_at + pause)
        return;
    Error error;
    if (!write_routes(journal->search, &journal->unsaved, UNFINISHED_FILE, &error)) {
        progress_clear(&journal->search->bar);
        fprintf(stderr, "routeloom: going on, though %s\n", error.message);
    }
    journal->saved_at = seconds;
    journal->unsaved.count = 0;
}

void journal_keep(void *context, const Solution *best) {
    Journal *journal = context;
    double seconds = clock_seconds() - journal->search->began;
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
    watch_tell(&journal->search->bar.watch, *progress);
    save_if_due(journal);
}

void journal_free(Journal *journal) {
    free(journal->progress);
    network_free(&journal->unsaved);
}

/* How the network stands against its cap, if any, and against the bound on what was minimised. */
typedef struct {
    Outcome bounds;
    const char *measure;
    double bound, gap;
    char *missed; /* the cap, as a phrase to be freed; or NULL */
} Verdict;

static Verdict judge(const Search *search, const Outcome *outcome) {
    const Problem *problem = &search->problem;
    Verdict verdict = {.bounds = lower_bounds(problem), .measure = "cost"};
    double value = outcome->cost;
    verdict.bound = verdict.bounds.cost;
    if (problem->alpha == 0) {
        verdict.measure = "min of route time";
        value = outcome->route_minutes;
        verdict.bound = verdict.bounds.route_minutes;
    } else if (problem->alpha == 1 && !problem->transfer_weight) {
        verdict.measure = "min of trip time";
        value = outcome->trip_minutes;
        verdict.bound = verdict.bounds.trip_minutes;
    }
    verdict.gap = value > verdict.bound ? 100 * (value - verdict.bound) / value : 0;
    Standing standing = {{outcome->trip_minutes, outcome->route_minutes}, 0};
    Goal goal = settings_goal(&search->settings, problem);
    const char *name = goal_capped(&goal) == TRIP_TIME ? "trip" : "route";
    if (goal_excess(&goal, &standing) > 0)
        verdict.missed =
            format_text("more than %g minutes of %s time (--max-%s-time)", goal.cap, name, name);
    return verdict;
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

static json_t *plan_to_json(const Search *search, const Plan *plan, const Score *score,
                            const Verdict *verdict) {
    json_t *object = score_to_json(&search->problem, &plan->best.network, score);
    if (verdict->missed)
        json_array_append_new(json_object_get(object, "violations"), json_string(verdict->missed));
    search_describe(search, plan->mutations, object);
    json_object_update_new(
        object, json_pack("{s:I, s:f, s:b, s:{s:f, s:f, s:f}, s:o, s:o}", "samples",
                          (json_int_t)plan->samples, "initial_cost", plan->initial.cost,
                          "linked_demand", plan->linked_demand, "lower_bounds", "mean_trip_time",
                          verdict->bounds.trip_minutes, "total_route_time",
                          verdict->bounds.route_minutes, "cost", verdict->bounds.cost, "gap",
                          score->feasible ? json_real(verdict->gap) : json_null(), "network",
                          routes_to_json(&plan->best.network, search->problem.city)));
    return object;
}

static void print_plan(const Problem *problem, const Network *network, const Score *score,
                       const Verdict *verdict) {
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
    if (verdict->missed)
        printf("  - %s\n", verdict->missed);
    if (score->feasible)
        printf("Lower bound: %.4f %s, a gap of %.2f%%.\n", verdict->bound, verdict->measure,
               verdict->gap);
}

static bool write_files(const Journal *journal, const Network *network, const json_t *object,
                        Error *error) {
    const Search *search = journal->search;
    char *metrics = search_path(search, PLAN_FILES[METRICS_FILE]);
    char *progress = search_path(search, PLAN_FILES[PROGRESS_FILE]);
    char *page = search_path(search, PLAN_FILES[REPORT_FILE]);
    char *unfinished = search_path(search, UNFINISHED_FILE),
         *title = city_title(search->problem_flags.city);
    Report report = {title,
                     &search->problem,
                     1,
                     &(NamedNetwork){"Plan", network},
                     .progress_count = journal->count,
                     .progress = journal->progress};
    bool ok = write_routes(search, network, PLAN_FILES[ROUTES_FILE], error) &&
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

Status deliver_plan(Journal *journal, const Plan *plan, Error *error) {
    const Search *search = journal->search;
    const Network *network = &plan->best.network;
    Score score = score_network(&search->problem, network);
    Verdict verdict = judge(search, &score.outcome);
    score.feasible = score.feasible && !verdict.missed;
    json_t *object = plan_to_json(search, plan, &score, &verdict);
    if (plan->linked_demand && !search->settings.link_demand)
        fputs("no sample was feasible, so routes were made to link unconnected demand\n", stderr);
    fprintf(stderr, "%s %ld samples and %ld mutations in %.1f s\n",
            watch_interrupted(&search->bar.watch) ? "interrupted after" : "tried", plan->samples,
            plan->mutations, clock_seconds() - search->began);
    if (search->json)
        print_json(object);
    else
        print_plan(&search->problem, network, &score, &verdict);
    bool ok = !search->out || write_files(journal, network, object, error);
    free(verdict.missed);
    json_decref(object);
    return !ok ? status_of(error) : score.feasible ? STATUS_DONE : STATUS_INFEASIBLE;
}
