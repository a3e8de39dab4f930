#include "evo/redesign/audit.h"

#include <stdlib.h>

#include "base/memory.h"
#include "evo/redesign/tally.h"

static void audit_lines(Audit *audit, const ServiceProblem *problem, const Network *network) {
    const LineRules *rules = &problem->rules;
    Tally tally = tally_new(problem);
    for (int r = 0; r < network->count; r++)
        tally_route(&tally, &network->routes[r], 1);
    audit->values.costs[OPERATOR_COST] = tally_buses(&tally);
    audit->violations = tally_violations(&tally);
    audit->lines = tally.running;
    audit->changes = max_int(tally.changed_today, tally.not_as_today);
    for (int k = rules->requirement_count - 1; k >= 0; k--)
        if (tally_departures(&tally, k) < rules->requirements[k].departures - 1e-7) {
            audit->short_requirement = k;
            audit->departures = tally_departures(&tally, k);
        }
    tally_free(&tally);
}

/* Each run becomes a one-way pattern, so that loads come back in the order of the runs. */
static Service service_of_runs(const LineRuns *runs) {
    Service service = {0};
    for (const LineRun *run = runs->runs; run < runs->runs + runs->count; run++) {
        Route route = {.length = run->length, .one_way = true, .stops = (Stop *)run->stops};
        Pattern *pattern = service_add(&service, &(Pattern){.line = "",
                                                            .headway = 1 / run->frequency,
                                                            .route = route,
                                                            .minutes = (double *)run->minutes});
        for (int call = 0; call < run->length; call++)
            pattern->route.stops[call] = (Stop)run_stop(run, call);
        for (int hop = 0; hop < run_hops(run); hop++)
            pattern->minutes[hop] = run_minutes(run, hop);
    }
    return service;
}

static LineRuns runs_of(const ServiceProblem *problem, const Network *network) {
    LineRuns runs = line_runs_new(problem);
    for (int r = 0; r < network->count; r++)
        line_runs_add(&runs, &network->routes[r]);
    return runs;
}

static Audit audit_scored(const JourneyRules *rules, const Network *network, const LineRuns *runs,
                          const ServiceScore *score) {
    const ServiceProblem *problem = rules->problem;
    Audit audit = {0};
    audit_lines(&audit, problem, network);
    Findings findings = {score->perceived * score->served, score->unserved, score->origin_cost,
                         score->origin_unserved, score->aboard};
    check_journeys(rules, runs, &findings, &audit.violations);
    audit.perceived = score->perceived;
    audit.unserved = score->unserved;
    audit.loss = worst_loss(rules, &findings, &audit.losing_stop);
    audit.load = worst_load(rules, runs, &findings);
    audit.values.costs[RIDER_COST] =
        problem->score_as_reported
            ? score->perceived
            : charged_minutes(problem, findings.cost, findings.unserved, rules->model->demand);
    audit.values.violations = violations_sum(&audit.violations);
    return audit;
}

Audit audit_network(const JourneyRules *rules, const Network *network) {
    LineRuns runs = runs_of(rules->problem, network);
    Service service = service_of_runs(&runs);
    ServiceScore score = service_score(rules->model, &service, (ScoringOptions){0});
    Audit audit = audit_scored(rules, network, &runs, &score);
    service_score_free(&score);
    service_free(&service);
    line_runs_free(&runs);
    return audit;
}

bool is_in_pieces(const JourneyRules *rules, const Network *network) {
    LineRuns runs = runs_of(rules->problem, network);
    bool in_pieces = extra_pieces(rules, &runs) > 0;
    line_runs_free(&runs);
    return in_pieces;
}

bool audit_networks(Worker *worker, int count, Audited *all, Error *error) {
    LineRuns *runs = NEW(LineRuns, count);
    Service *services = NEW(Service, count);
    ServiceToScore *batch = NEW(ServiceToScore, count);
    ServiceScore *scores = NEW(ServiceScore, count);
    for (int n = 0; n < count; n++) {
        runs[n] = runs_of(all[n].rules->problem, all[n].network);
        services[n] = service_of_runs(&runs[n]);
        batch[n] = (ServiceToScore){all[n].rules->model, .service = &services[n]};
    }
    bool ok = score_services(&(Device){worker->backend, 1, &worker}, count, batch, scores, error);
    for (int n = 0; n < count; n++) {
        if (ok)
            all[n].audit = audit_scored(all[n].rules, all[n].network, &runs[n], &scores[n]);
        service_score_free(&scores[n]);
        service_free(&services[n]);
        line_runs_free(&runs[n]);
    }
    free(scores), free(batch), free(services), free(runs);
    return ok;
}
