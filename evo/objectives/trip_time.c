/* The benchmark's objective: mean trip time and total route time, with all demand connected and
 * every route within the limits on its stops. */
#include <stdlib.h>

#include "base/memory.h"
#include "evo/objectives/objective.h"
#include "transit/eval/connectivity.h"
#include "transit/eval/score.h"

typedef struct {
    bool riders;
    Ticks route_ticks;
    int stops_outside_limits;
} Level;

typedef struct {
    const Problem *problem;
    IncrementalTimes times;
    Connectivity connectivity;
    Level levels[MOST_LEVELS], *top;
    double top_minutes; /* the top level's mean trip time, or NAN until it is needed */
} TripEvaluator;

_Static_assert((int)MAX_LEVELS > MOST_LEVELS, "a trial of two routes takes one level more");

static void *model_new(const ObjectiveInput *input) {
    TimeScale *scale = NEW(TimeScale, 1);
    *scale = time_scale_new(input->problem, input->backend, input->room);
    return scale;
}

static void model_free(void *model) {
    time_scale_free(model);
    free(model);
}

static Values score(const void *model, const Network *network) {
    const TimeScale *scale = model;
    Outcome outcome = score_network(scale->problem, network).outcome;
    return (Values){{outcome.trip_minutes, outcome.route_minutes},
                    outcome.unconnected_pairs + outcome.stops_outside_limits};
}

static void *evaluator_new(const void *model) {
    const TimeScale *scale = model;
    TripEvaluator *self = NEW(TripEvaluator, 1);
    self->problem = scale->problem;
    self->times = times_new(scale);
    self->connectivity = connectivity_new(&self->times);
    self->top = self->levels;
    return self;
}

static void evaluator_free(void *evaluator) {
    TripEvaluator *self = evaluator;
    times_free(&self->times);
    connectivity_free(&self->connectivity);
    free(self);
}

static void push(void *evaluator, bool riders) {
    TripEvaluator *self = evaluator;
    self->top[1] = *self->top;
    (++self->top)->riders = riders;
    connectivity_push(&self->connectivity);
    if (riders)
        times_push(&self->times);
}

static void add(void *evaluator, const Route *route) {
    TripEvaluator *self = evaluator;
    self->top->route_ticks += route_ticks(route, self->problem->city);
    self->top->stops_outside_limits += stops_outside_limits(self->problem, route->length);
    connectivity_add(&self->connectivity, route);
    if (self->top->riders)
        times_add(&self->times, route);
}

static void pop(void *evaluator) {
    TripEvaluator *self = evaluator;
    connectivity_pop(&self->connectivity);
    if (self->top--->riders)
        times_pop(&self->times);
}

static void prepare(void *evaluator, const Network *current) {
    TripEvaluator *self = evaluator;
    connectivity_settle(&self->connectivity);
    self->top_minutes = NAN;
}

static double operator_cost(void *evaluator, const Network *trial) {
    const TripEvaluator *self = evaluator;
    Ticks ticks = self->top->route_ticks;
    for (int r = 0; r < trial->count; r++)
        ticks += route_ticks(&trial->routes[r], self->problem->city);
    return to_minutes(ticks);
}

/* A gap is counted where only one-way fixed routes connect, so `score` has the last word. */
static int violations(void *evaluator, const Network *trial) {
    TripEvaluator *self = evaluator;
    int count = self->top->stops_outside_limits + connectivity_gaps(&self->connectivity, trial);
    for (int r = 0; r < trial->count; r++)
        count += stops_outside_limits(self->problem, trial->routes[r].length);
    return count;
}

static double with_route(IncrementalTimes *times, double minutes, const Route *route,
                         double limit) {
    return minutes - times_saving(times, route, minutes - limit);
}

static double rider_cost(void *evaluator, const Network *trial, double limit, int *violations) {
    TripEvaluator *self = evaluator;
    IncrementalTimes *times = &self->times;
    if (trial->count == 2) {
        times_push(times);
        times_add(times, &trial->routes[1]);
        double minutes = with_route(times, times_minutes(times), trial->routes, limit);
        times_pop(times);
        return minutes;
    }
    if (isnan(self->top_minutes))
        self->top_minutes = times_minutes(times);
    return trial->count ? with_route(times, self->top_minutes, trial->routes, limit)
                        : self->top_minutes;
}

const Objective trip_time_objective = {
    .measures = {"trip time", "route time"},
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
};
