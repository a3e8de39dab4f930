/* Most trials are rejected, so each is first screened by an estimate from the labels of a recent
 * evaluation. That takes a pass along the trial's own routes, where an evaluation takes several
 * along all. The estimate only rejects: whatever is accepted has been evaluated. */
#include "evo/redesign/rider_cost.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

enum {
    BLOCKS_WORTH_SCREENING = 3,
    CHANGES_BEFORE_NEW_LABELS = 4,
};

/* A share of a line's frequency that is small enough for the cost to be linear in it. */
static const double MARGINAL = 0.01;
static const double HARDLY_RUNNING = 0.2; /* likewise a share */

typedef struct {
    uint64_t hash; /* of the network; 0 for none */
    double minutes;
    int violations;
} Evaluation;

/* What some runs would take off the mean perceived time, in two ways. The first is better for a
 * line where others run already, and the second for one where riders now walk. */
typedef struct {
    double marginal, added;
} Worth;

struct RiderCost {
    const JourneyRules *rules;
    DoorToDoor *evaluator;
    LineRuns runs;
    LineRunsMark fixed, others;
    uint64_t others_hash, current_hash;
    Findings findings;
    Evaluation current, last;

    Labels *labels;
    bool worth_screening; /* else evaluation is about as quick */
    int changes;          /* to the network since those were made */
    Worth current_worth;
    bool screening; /* the current routes have a worth */

    ModelLabels anchor_labels; /* that estimates are taken from, */
    double anchor;             /* and the cost without the current routes by them */
};

RiderCost *rider_cost_new(const JourneyRules *rules) {
    RiderCost *cost = NEW(RiderCost, 1);
    cost->rules = rules;
    cost->evaluator = door_to_door_new(rules->model);
    cost->runs = line_runs_new(rules->problem);
    cost->fixed = line_runs_mark(&cost->runs);
    cost->findings = findings_new(rules, &cost->runs);
    cost->labels = labels_new(rules->model);
    cost->worth_screening = rules->model->blocks >= BLOCKS_WORTH_SCREENING;
    return cost;
}

void rider_cost_free(RiderCost *cost) {
    door_to_door_free(cost->evaluator);
    line_runs_free(&cost->runs);
    findings_free(&cost->findings);
    labels_free(cost->labels);
    free(cost);
}

void rider_cost_prepare(RiderCost *cost, const Route *const *others, int count,
                        const Network *current) {
    line_runs_rewind(&cost->runs, cost->fixed);
    cost->others_hash = 1;
    for (int r = 0; r < count; r++) {
        line_runs_add(&cost->runs, others[r]);
        cost->others_hash += network_hash(&(Network){.count = 1, .routes = (Route *)others[r]});
    }
    cost->others = line_runs_mark(&cost->runs);
    cost->current_hash = cost->others_hash + network_hash(current);
    cost->screening = false;
}

static void load_trial(RiderCost *cost, const Network *trial) {
    line_runs_rewind(&cost->runs, cost->others);
    for (int r = 0; r < trial->count; r++)
        line_runs_add(&cost->runs, &trial->routes[r]);
}

/* What the trial's runs would take off the mean time, at that share of their frequencies. */
static double added_worth(const RiderCost *cost, ModelLabels of, double share) {
    double worth = 0;
    for (int r = cost->others.count; r < cost->runs.count; r++) {
        LineRun run = cost->runs.runs[r];
        run.frequency *= share;
        worth -= labels_estimate(of.labels, &run, 0, of.model->blocks);
    }
    return worth / of.model->demand;
}

static ModelLabels own_labels(const RiderCost *cost) {
    return (ModelLabels){cost->rules->model, cost->labels};
}

static Worth worth_of_trial(const RiderCost *cost) {
    return (Worth){added_worth(cost, own_labels(cost), MARGINAL) / MARGINAL,
                   added_worth(cost, own_labels(cost), 1)};
}

/* Returns the mean time. With `loads` it takes about twice as long. */
static double evaluate(RiderCost *cost, bool loads, Labels *keep) {
    const JourneyRules *rules = cost->rules;
    Findings *findings = &cost->findings;
    findings_clear(findings, rules, &cost->runs);
    door_to_door_set_runs(cost->evaluator, cost->runs.runs, cost->runs.count);
    JourneyRequest request = {.loads = loads ? &(Loads){.aboard = findings->aboard} : NULL,
                              .origin_cost = findings->origin_cost,
                              .origin_unserved = findings->origin_unserved,
                              .keep = keep};
    BlockCost sum = door_to_door_all(cost->evaluator, &request);
    findings->cost = sum.cost;
    findings->unserved = sum.unserved;
    return charged_minutes(rules->problem, sum.cost, sum.unserved, rules->model->demand);
}

static Evaluation conclude(const RiderCost *cost, uint64_t hash, double minutes) {
    Violations found = {0};
    check_journeys(cost->rules, &cost->runs, &cost->findings, &found);
    return (Evaluation){hash, minutes, violations_sum(&found)};
}

/* The current routes are loaded. */
static void measure_current(RiderCost *cost, bool for_screening) {
    bool known = cost->current.hash == cost->current_hash;
    bool stale = cost->worth_screening &&
                 (!known || (for_screening && cost->changes >= CHANGES_BEFORE_NEW_LABELS));
    if (!known || stale) {
        double minutes =
            evaluate(cost, stale || cost->findings.aboard, stale ? cost->labels : NULL);
        cost->current = conclude(cost, cost->current_hash, minutes);
        cost->changes = stale ? 0 : CHANGES_BEFORE_NEW_LABELS;
    }
    cost->screening = cost->worth_screening && for_screening;
    if (cost->screening)
        cost->current_worth = worth_of_trial(cost);
}

/* The more hopeful of the two. */
static double estimate(const RiderCost *cost) {
    Worth worth = worth_of_trial(cost);
    return cost->current.minutes - fmax(worth.marginal - cost->current_worth.marginal,
                                        worth.added - cost->current_worth.added);
}

double rider_cost_of(RiderCost *cost, const Network *trial, double limit, int *violations) {
    uint64_t hash = cost->others_hash + network_hash(trial);
    load_trial(cost, trial);
    if (hash == cost->current_hash) {
        measure_current(cost, trial->count > 0);
        cost->last = cost->current;
    } else {
        double minutes = cost->screening && isfinite(limit) ? estimate(cost) : -INFINITY;
        if (!(minutes > limit))
            minutes = evaluate(cost, false, NULL);
        if (minutes > limit)
            return minutes;
        if (cost->findings.aboard)
            evaluate(cost, true, NULL);
        cost->last = conclude(cost, hash, minutes);
    }
    *violations += cost->last.violations;
    return cost->last.minutes;
}

void rider_cost_accept(RiderCost *cost) {
    cost->current = cost->last;
    cost->current_hash = cost->last.hash;
    cost->changes++;
    if (cost->screening)
        measure_current(cost, true);
}

/* The labels are those of a service in which the current routes hardly run, so that a trial and the
 * routes that it would replace are estimated alike. They still run a little, or the trips that only
 * they serve would count for nothing. */
double rider_cost_anchor(RiderCost *cost, const Network *current, SampledLabels *sampled) {
    load_trial(cost, current);
    if (cost->current.hash != cost->current_hash)
        measure_current(cost, false);
    bool running = cost->runs.count > cost->others.count;
    for (int r = cost->others.count; r < cost->runs.count; r++)
        cost->runs.runs[r].frequency *= HARDLY_RUNNING;
    cost->anchor_labels = own_labels(cost);
    if (sampled) {
        cost->anchor_labels = sampled_labels_next(sampled, cost->runs.runs, cost->runs.count);
    } else if (running || cost->changes >= CHANGES_BEFORE_NEW_LABELS) {
        evaluate(cost, true, cost->labels);
        cost->changes = running ? CHANGES_BEFORE_NEW_LABELS : 0;
    }
    load_trial(cost, current);
    cost->anchor = cost->current.minutes + added_worth(cost, cost->anchor_labels, 1);
    return cost->current.minutes;
}

double rider_cost_estimate(RiderCost *cost, const Network *trial) {
    load_trial(cost, trial);
    return cost->anchor - added_worth(cost, cost->anchor_labels, 1);
}
