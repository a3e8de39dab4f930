/* The perceived time of trial services, for one chain. */
#pragma once

#include "evo/redesign/journey_rules.h"
#include "evo/redesign/sampled_labels.h"

typedef struct RiderCost RiderCost;

RiderCost *rider_cost_new(const JourneyRules *rules);
void rider_cost_free(RiderCost *cost);

/* These are as the Objective's. */
void rider_cost_prepare(RiderCost *cost, const Route *const *others, int count,
                        const Network *current);
double rider_cost_of(RiderCost *cost, const Network *trial, double limit, int *violations);
void rider_cost_accept(RiderCost *cost);
double rider_cost_estimate(RiderCost *cost, const Network *trial);

/* Estimates will come from the next of these samples, or without any from all destinations. */
double rider_cost_anchor(RiderCost *cost, const Network *current, SampledLabels *sampled);
