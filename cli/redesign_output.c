#include "cli/redesign_output.h"

#include <stdlib.h>

#include "api/titles.h"
#include "cli/front_output.h"
#include "cli/messages.h"
#include "cli/metrics.h"
#include "cli/search_flags.h"
#include "datasets/formats/service_file.h"
#include "report/changes.h"
#include "report/search_files.h"
#include "report/values.h"

enum { SERVICE_FILE, METRICS_FILE, PROGRESS_FILE, REPORT_FILE, FILES };
const char *const REDESIGN_FILES[] = {"service.csv", "metrics.json", "progress.csv", "report.html",
                                      NULL};

static bool write_service(const void *job, const Network *network, const char *path, Error *error) {
    return redesign_write(job, network, path, error);
}

NetworkWriter service_writer(const RedesignRun *run) {
    return (NetworkWriter){write_service, &run->job};
}

/* Adds what both kinds of result have, and says on standard error what was not met. */
static void describe_run(const RedesignRun *run, const RedesignResult *result, json_t *object) {
    const RedesignJob *job = &run->job;
    json_t *violations = json_array();
    for (int i = 0; i < result->broken.count; i++) {
        char *text = message_with_flags(result->broken.lines[i]);
        fprintf(stderr, "routeloom: %s\n", text);
        json_push(violations, json_text(text));
        free(text);
    }
    bool budgeted = job->settings.aim != AIM_CHEAPEST && isfinite(job->settings.buses);
    json_put(object, "feasible", json_boolean(!result->broken.count));
    json_put(object, "violations", violations);
    json_put(object, "budget", budgeted ? json_real(job->settings.buses) : json_null());
    json_put(object, "today",
             job->today.count ? service_figures(job->problem.city, &job->today,
                                                &job->service.today_score, &job->rules)
                              : json_null());
    describe_search(&(SearchFacts){job->began, &job->settings.settings, &job->device,
                                   &run->bar.watch, result->search.tried},
                    object);
}

static void print_changes(const json_t *changes) {
    for (size_t i = 0; i < json_array_size(changes); i++) {
        const json_t *change = json_array_get(changes, i);
        printf("%-6s %-9s %s\n", json_string_value(json_object_get(change, "line")),
               json_string_value(json_object_get(change, "change")),
               json_string_value(json_object_get(change, "description")));
    }
    putchar('\n');
}

static bool write_report(const RedesignRun *run, const Journal *journal, const Service *plan,
                         const char *path, Error *error) {
    const RedesignJob *job = &run->job;
    FleetRules fleet = default_fleet_rules();
    fleet.layover_minutes = job->rules.layover;
    fleet.demand_hours = job->options.demand_hours;
    fleet.bus_capacity =
        job->named.rules.bus_capacity > 0 ? job->named.rules.bus_capacity : fleet.bus_capacity;
    NamedNetwork both[] = {{"Today", .service = &job->today}, {"Plan", .service = plan}};
    bool alone = !job->today.count;
    char *title = city_title(job->options.problem.city);
    Report report = {title,
                     &job->problem,
                     2 - alone,
                     both + alone,
                     .progress_count = journal->count,
                     .progress = journal->progress,
                     .rules = &fleet,
                     .perception = job->rules.perception,
                     .city_path = job->options.problem.city};
    bool ok = report_write(&report, path, error);
    free(title);
    return ok;
}

static bool write_files(const RedesignRun *run, const Journal *journal, const Service *plan,
                        const json_t *object, Error *error) {
    char *paths[FILES];
    for (int file = 0; file < FILES; file++)
        paths[file] = format_text("%s/%s", run->out, REDESIGN_FILES[file]);
    bool ok =
        service_write(plan, paths[SERVICE_FILE], run->job.problem.city, error) &&
        write_json(object, paths[METRICS_FILE], error) &&
        service_progress_write(journal->progress, journal->count, paths[PROGRESS_FILE], error) &&
        write_report(run, journal, plan, paths[REPORT_FILE], error);
    for (int file = 0; file < FILES; file++)
        free(paths[file]);
    return ok;
}

Status deliver_service(const RedesignRun *run, const Journal *journal, const RedesignResult *result,
                       Error *error) {
    const RedesignJob *job = &run->job;
    fprintf(stderr, "%s %ld services in %.1f s\n",
            watch_interrupted(&run->bar.watch) ? "interrupted after" : "tried",
            result->search.tried, clock_seconds() - job->began);
    json_t *object = score_service(job->problem.city, &result->service, &job->rules);
    describe_run(run, result, object);
    json_put(object, "changes", service_changes(job->problem.city, &job->today, &result->service));
    if (run->json) {
        print_json(object);
    } else {
        print_changes(json_object_get(object, "changes"));
        print_service_figures(object, job->today.count ? json_object_get(object, "today") : NULL);
    }
    bool ok = !run->out || write_files(run, journal, &result->service, object, error);
    json_decref(object);
    return !ok ? status_of(error) : result->broken.count ? STATUS_INFEASIBLE : STATUS_DONE;
}

Status deliver_service_front(const RedesignRun *run, const RedesignResult *result, Error *error) {
    const RedesignJob *job = &run->job;
    json_t *object = json_object();
    describe_run(run, result, object);
    FrontOutput output = {&result->search.front,     &SERVICE_FRONT,
                          service_writer(run),       job->problem.city,
                          job->options.problem.city, run->out};
    Status status = deliver_front(&output, run->json ? object : NULL, error);
    json_decref(object);
    return status;
}
