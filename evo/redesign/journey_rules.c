#include "evo/redesign/journey_rules.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "transit/model/groups.h"

static const double EXACT_TOLERANCE = 1e-9, ROUNDED_TOLERANCE = 1e-5; /* shares of a sum */
static const double LOSS_MARGIN = 0.01, LOAD_MARGIN = 0.005;

/* Steps in which violations are counted: finer ones guide a repair, but make it crawl. */
static const double UNSERVED_STEP = 0.002, LOSS_STEP = 0.25, LOAD_STEP = 0.02, MOST_STEPS = 1e4;

static int steps_over(double excess, double step) {
    return excess > 0 ? (int)ceil(fmin(excess / step, MOST_STEPS)) : 0;
}

static double origin_minutes(const JourneyModel *model, const Findings *findings, int stop) {
    double served = model->origin_demand[stop] - findings->origin_unserved[stop];
    return served > ROUNDED_TOLERANCE * model->origin_demand[stop]
               ? findings->origin_cost[stop] / served
               : INFINITY;
}

/* Lines meet at a stop, or by a short walk between two. Where stops have no demand, nothing else
 * would keep a line that serves them from leading nowhere. */
static int count_pieces(const ServiceProblem *problem, const LineRun *runs, int count) {
    const City *city = problem->city;
    int groups[MAX_CITY_STOPS], pieces = 0;
    memset(groups, -1, (size_t)city->stops * sizeof *groups); /* for a stop that is not served */
    for (const LineRun *run = runs; run != runs + count; run++)
        for (int i = 0; i < run->length && !run->reversed; i++) {
            if (groups[run->stops[i]] < 0) {
                groups[run->stops[i]] = run->stops[i];
                pieces++;
            }
            pieces -= groups_join(groups, run->stops[i], run->stops[0]);
        }
    for (int w = 0; w < city->walk_count && pieces > 1; w++) {
        Walk walk = city->walks[w];
        if (walk.minutes <= problem->rules.max_walk && groups[walk.a] >= 0 && groups[walk.b] >= 0)
            pieces -= groups_join(groups, walk.a, walk.b);
    }
    return pieces;
}

JourneyRules journey_rules_new(const ServiceProblem *problem, const JourneyModel *model) {
    const LineRules *given = &problem->rules;
    bool exact = model->graph.exact;
    int stops = problem->city->stops;
    JourneyRules rules = {problem, model, .today_minutes = NEW(double, stops),
                          .most_loss = exact ? given->max_loss + EXACT_TOLERANCE
                                             : fmax(given->max_loss - LOSS_MARGIN, LOSS_MARGIN / 4),
                          .capacity = given->bus_capacity *
                                      (exact ? 1 + EXACT_TOLERANCE : 1 - LOAD_MARGIN)};
    ServiceScore today = {0};
    if (problem->today->count) {
        today = service_score(model, problem->today, (ScoringOptions){0});
        rules.most_pieces = count_pieces(problem, today.runs.runs, today.runs.count);
    }
    rules.most_unserved = today.unserved * (1 + (exact ? EXACT_TOLERANCE : ROUNDED_TOLERANCE));
    Findings findings = {.origin_cost = today.origin_cost,
                         .origin_unserved = today.origin_unserved};
    for (int stop = 0; stop < stops; stop++)
        rules.today_minutes[stop] =
            today.origin_cost ? origin_minutes(model, &findings, stop) : INFINITY;
    service_score_free(&today);
    return rules;
}

void journey_rules_free(JourneyRules *rules) {
    free(rules->today_minutes);
}

Findings findings_new(const JourneyRules *rules, const LineRuns *runs) {
    Findings findings = {0};
    if (isfinite(rules->most_loss)) {
        findings.origin_cost = NEW(double, rules->problem->city->stops);
        findings.origin_unserved = NEW(double, rules->problem->city->stops);
    }
    if (rules->capacity > 0)
        findings.aboard = NEW(double, runs->most_hops);
    return findings;
}

void findings_clear(Findings *findings, const JourneyRules *rules, const LineRuns *runs) {
    findings->cost = findings->unserved = 0;
    if (findings->origin_cost) {
        memset(findings->origin_cost, 0, (size_t)rules->problem->city->stops * sizeof(double));
        memset(findings->origin_unserved, 0, (size_t)rules->problem->city->stops * sizeof(double));
    }
    if (findings->aboard)
        memset(findings->aboard, 0, (size_t)runs->hops * sizeof(double));
}

void findings_free(Findings *findings) {
    free(findings->origin_cost);
    free(findings->origin_unserved);
    free(findings->aboard);
}

static double loss_at(const JourneyRules *rules, const Findings *findings, int stop) {
    double today = rules->today_minutes[stop];
    return isfinite(today) ? origin_minutes(rules->model, findings, stop) - today : -INFINITY;
}

double worst_loss(const JourneyRules *rules, const Findings *findings, int *stop) {
    *stop = 0;
    for (int other = 1; other < rules->problem->city->stops; other++)
        if (loss_at(rules, findings, other) > loss_at(rules, findings, *stop))
            *stop = other;
    return loss_at(rules, findings, *stop);
}

/* Riders on one bus, on the run's busiest hop. */
static double peak_load(const JourneyRules *rules, const LineRun *run, const double *aboard) {
    double peak = 0;
    for (int hop = 0; hop < run_hops(run); hop++)
        peak = aboard[hop] > peak ? aboard[hop] : peak;
    return peak / (60 * run->frequency * rules->problem->rules.demand_hours);
}

double worst_load(const JourneyRules *rules, const LineRuns *runs, const Findings *findings) {
    double worst = 0;
    const double *aboard = findings->aboard;
    for (int r = 0; r < runs->count; aboard += run_hops(&runs->runs[r++]))
        if (runs->changed[r])
            worst = fmax(worst, peak_load(rules, &runs->runs[r], aboard));
    return worst;
}

int extra_pieces(const JourneyRules *rules, const LineRuns *runs) {
    if (!rules->most_pieces)
        return 0;
    return max_int(count_pieces(rules->problem, runs->runs, runs->count) - rules->most_pieces, 0);
}

void check_journeys(const JourneyRules *rules, const LineRuns *runs, const Findings *findings,
                    Violations *violations) {
    int *counts = violations->counts;
    int lost =
        steps_over(findings->unserved - rules->most_unserved, UNSERVED_STEP * rules->model->demand);
    /* It outweighs the others, which a service without riders would meet. */
    counts[RULE_JOURNEYS] = lost ? (int)MOST_STEPS * (1 + lost) : 0;
    counts[RULE_CONNECTED] = extra_pieces(rules, runs);
    counts[RULE_LOSS] = counts[RULE_CAPACITY] = 0;
    for (int stop = 0; isfinite(rules->most_loss) && stop < rules->problem->city->stops; stop++)
        counts[RULE_LOSS] +=
            steps_over(loss_at(rules, findings, stop) - rules->most_loss, LOSS_STEP);
    const double *aboard = findings->aboard;
    for (int r = 0; rules->capacity > 0 && r < runs->count; aboard += run_hops(&runs->runs[r++]))
        if (runs->changed[r])
            counts[RULE_CAPACITY] += steps_over(
                log(peak_load(rules, &runs->runs[r], aboard) / rules->capacity), LOAD_STEP);
}
