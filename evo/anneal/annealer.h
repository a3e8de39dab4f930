/* Parallel chains with one budget, and the best network that they have found. */
#pragma once

#include "evo/anneal/chain.h"
#include "evo/anneal/schedule.h"
#include "evo/islands.h"

/* Start from all zeros. It must not move. */
typedef struct {
    AnnealTask task;
    void *model; /* the objective's */
    int count, threads;
    Chain *chains;
    Rng rng;
    Islands islands;

    double began, budget; /* in the unit of a Span */
    double spent;         /* of a repeatable search's */
    double sweeps_in_budget;

    Individual initial; /* the first chain's first network, scored exactly */
    Goal goal;
    Individual best; /* for that goal, and exact */
    Values estimate; /* a chain's, of the same network */
    double scoring_seconds, scored_at;
} Annealer;

/* Gives each chain its first network. Without iterations the search has until the watch's
 * deadline. Close it even if this fails, or memory runs out. In evo/anneal/startup.c. */
bool annealer_open(Annealer *annealer, const AnnealTask *task, Error *error);
void annealer_close(Annealer *annealer);

/* The first part of annealer_open, which leaves the chains without networks. */
Schedule annealer_prepare(Annealer *annealer, const AnnealTask *task);

/* For spending that share of the budget on that goal. */
Schedule annealer_schedule(const Annealer *annealer, Goal goal, double share);

/* The next so much of the budget, or what is left of it. */
Span annealer_take_span(Annealer *annealer, double share);
double annealer_share_left(const Annealer *annealer);

/* Scores the network exactly, and keeps it if it is the best so far. */
void annealer_confirm(Annealer *annealer, const Individual *estimated);

/* Confirms the best that a chain has found, if that is new, and tells the watch. Scoring is put off
 * if it has lately taken too much time, unless this is its last chance. */
void annealer_review(Annealer *annealer, bool last_chance);

/* Gives every chain the best network so far, which from now on is judged by that goal. */
void annealer_restart(Annealer *annealer, Goal goal);

/* Meets the other islands if that is due, with so much of the last span still to run. Returns
 * whether one of their networks has become the best. */
bool annealer_migrate(Annealer *annealer, double span_left);

/* Ends the search with the best network of all islands. */
bool annealer_finish(Annealer *annealer, Error *error);

void annealer_tell(const Annealer *annealer, const char *measure, double value);
long annealer_tried(const Annealer *annealer);
bool annealer_check(const Annealer *annealer, Error *error);

/* Fails, as bad input, if all that is wrong with the best network is a route that comes twice. */
bool annealer_check_distinct(const Annealer *annealer, Error *error);
