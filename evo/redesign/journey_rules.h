/* The rules that only the riders' journeys can show to be kept. */
#pragma once

#include "evo/redesign/line_runs.h"

/* What an evaluation found, in trips and perceived minutes. */
typedef struct {
    double cost, unserved;
    double *origin_cost, *origin_unserved; /* [stops], if there is a limit on loss */
    double *aboard;                        /* [hops], if there is one on loads */
} Findings;

/* Today's service and the rules, as one model of journeys sees them. */
typedef struct {
    const ServiceProblem *problem;
    const JourneyModel *model;
    double most_unserved;
    int most_pieces;       /* that do not meet; 0 for no limit */
    double *today_minutes; /* [stops]: each origin's mean, or INFINITY if it has no journeys */
    double most_loss, capacity;
} JourneyRules;

/* A model that rounds gets a margin, so that the exact one agrees with what it lets through. */
JourneyRules journey_rules_new(const ServiceProblem *problem, const JourneyModel *model);
void journey_rules_free(JourneyRules *rules);

/* With room for the runs, and for what the rules need. */
Findings findings_new(const JourneyRules *rules, const LineRuns *runs);
void findings_clear(Findings *findings, const JourneyRules *rules, const LineRuns *runs);
void findings_free(Findings *findings);

/* The most by which any stop's mean perceived time is above today's. */
double worst_loss(const JourneyRules *rules, const Findings *findings, int *stop);

/* The most riders on one bus of a changed line. */
double worst_load(const JourneyRules *rules, const LineRuns *runs, const Findings *findings);

/* Into how many more pieces than today's these runs fall. It needs no evaluation. */
int extra_pieces(const JourneyRules *rules, const LineRuns *runs);

/* Sets these rules' counts. */
void check_journeys(const JourneyRules *rules, const LineRuns *runs, const Findings *findings,
                    Violations *violations);
