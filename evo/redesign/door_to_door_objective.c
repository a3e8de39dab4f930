#include "evo/redesign/door_to_door_objective.h"

#include <stdlib.h>

#include "base/memory.h"
#include "evo/redesign/audit.h"
#include "evo/redesign/rider_cost.h"
#include "evo/redesign/tally.h"

typedef struct {
    const JourneyRules *exact;
    JourneyModel *journeys;
    JourneyRules rules;
    DestinationSamples *samples; /* optional */
} Model;

typedef struct {
    Tally tally;
    RiderCost *riders;
    SampledLabels *sampled; /* optional */
    const Route **routes;   /* on all levels */
    int count, top;
    int levels[MOST_LEVELS]; /* where each begins */
    int trial_violations;
} ServiceEvaluator;

static void *model_new(const ObjectiveInput *input) {
    const DoorToDoorOptions *options = input->options;
    Model *model = NEW(Model, 1);
    model->exact = options->exact;
    const ServiceProblem *problem = model->exact->problem;
    model->journeys = journey_model_new(problem->city, problem->rules.perception,
                                        (JourneyOptions){.backend = input->backend});
    model->rules = journey_rules_new(problem, model->journeys);
    if (options->sample)
        model->samples = destination_samples_new(model->journeys, input->backend, options->sample);
    return model;
}

static void model_free(void *opaque) {
    Model *model = opaque;
    destination_samples_free(model->samples);
    journey_rules_free(&model->rules);
    journey_model_free(model->journeys);
    free(model);
}

static Values score(const void *opaque, const Network *network) {
    const Model *model = opaque;
    return audit_network(model->exact, network).values;
}

static void *evaluator_new(const void *opaque) {
    const Model *model = opaque;
    const ServiceProblem *problem = model->rules.problem;
    ServiceEvaluator *self = NEW(ServiceEvaluator, 1);
    self->tally = tally_new(problem);
    self->riders = rider_cost_new(&model->rules);
    self->sampled = model->samples ? sampled_labels_new(model->samples) : NULL;
    self->routes = NEW(const Route *, problem->problem.limits.routes);
    return self;
}

static void evaluator_free(void *evaluator) {
    ServiceEvaluator *self = evaluator;
    tally_free(&self->tally);
    rider_cost_free(self->riders);
    sampled_labels_free(self->sampled);
    free((void *)self->routes);
    free(self);
}

static void push(void *evaluator, bool riders) {
    ServiceEvaluator *self = evaluator;
    self->levels[self->top++] = self->count;
}

static void add(void *evaluator, const Route *route) {
    ServiceEvaluator *self = evaluator;
    self->routes[self->count++] = route;
    tally_route(&self->tally, route, 1);
}

static void pop(void *evaluator) {
    ServiceEvaluator *self = evaluator;
    for (int first = self->levels[--self->top]; self->count > first;)
        tally_route(&self->tally, self->routes[--self->count], -1);
}

static void prepare(void *evaluator, const Network *current) {
    ServiceEvaluator *self = evaluator;
    rider_cost_prepare(self->riders, self->routes, self->count, current);
}

/* The violations are counted at the same time, as they are asked for next. */
static double operator_cost(void *evaluator, const Network *trial) {
    ServiceEvaluator *self = evaluator;
    for (int r = 0; r < trial->count; r++)
        tally_route(&self->tally, &trial->routes[r], 1);
    double buses = tally_buses(&self->tally);
    Violations violations = tally_violations(&self->tally);
    self->trial_violations = violations_sum(&violations);
    for (int r = 0; r < trial->count; r++)
        tally_route(&self->tally, &trial->routes[r], -1);
    return buses;
}

static int violations(void *evaluator, const Network *trial) {
    return ((const ServiceEvaluator *)evaluator)->trial_violations;
}

static double rider_cost(void *evaluator, const Network *trial, double limit, int *violations) {
    return rider_cost_of(((ServiceEvaluator *)evaluator)->riders, trial, limit, violations);
}

static void accept(void *evaluator) {
    rider_cost_accept(((ServiceEvaluator *)evaluator)->riders);
}

static double anchor(void *evaluator, const Network *current, bool rough) {
    ServiceEvaluator *self = evaluator;
    return rider_cost_anchor(self->riders, current, rough ? self->sampled : NULL);
}

static double estimate(void *evaluator, const Network *trial) {
    return rider_cost_estimate(((ServiceEvaluator *)evaluator)->riders, trial);
}

const Objective door_to_door_objective = {
    .measures = {"perceived time", "buses"},
    .model_new = model_new,
    .model_free = model_free,
    .score = score,
    .evaluator_new = evaluator_new,
    .evaluator_free = evaluator_free,
    .push = push,
    .add = add,
    .pop = pop,
    .prepare = prepare,
    .operator_cost = operator_cost,
    .violations = violations,
    .rider_cost = rider_cost,
    .accept = accept,
    .anchor = anchor,
    .estimate = estimate,
};
