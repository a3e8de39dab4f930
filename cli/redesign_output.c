#include "cli/redesign_output.h"

#include <stdlib.h>

#include "cli/front_output.h"
#include "cli/messages.h"
#include "cli/metrics.h"
#include "cli/search_flags.h"
#include "report/changes.h"
#include "report/values.h"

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
    Notes notes = {0};
    bool ok = redesign_write(job, journal, &result->service, object, &notes, error);
    print_notes(&notes);
    json_decref(object);
    return !ok ? status_of(error) : result->broken.count ? STATUS_INFEASIBLE : STATUS_DONE;
}

Status deliver_service_front(const RedesignRun *run, const Journal *journal,
                             const RedesignResult *result, Error *error) {
    json_t *object = json_object();
    describe_run(run, result, object);
    Status status = deliver_front(&journal->destination, &result->search.front,
                                  run->json ? object : NULL, error);
    json_decref(object);
    return status;
}
